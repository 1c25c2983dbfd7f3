// Builds elements. A string is always text here, never markup.

export type Child = Node | string;

export function byId<E extends HTMLElement = HTMLElement>(id: string): E {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no element #${id}`);
  return found as E;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function svg(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: Child[]
): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

export function code(text: string): HTMLElement {
  return element("code", "", text);
}

/** A message of the compiler, whose code is between backticks. */
export function withCode(message: string): Child[] {
  return message.split("`").map((part, index) => (index % 2 === 1 ? code(part) : part));
}

/** Scrolls `container` until `target` is in view. Unlike `scrollIntoView`, it never moves the page. */
export function reveal(target: Element, container: Element): void {
  const MARGIN = 36;
  // Of a wide target only the start is needed, and what lies to its left should stay in view.
  const MAX_WIDTH = 100;
  const [inner, outer] = [target.getBoundingClientRect(), container.getBoundingClientRect()];
  const shift = (before: number, after: number): number =>
    before < MARGIN ? before - MARGIN : Math.min(before - MARGIN, Math.max(0, MARGIN - after));
  container.scrollBy(
    shift(inner.left - outer.left, outer.right - Math.min(inner.right, inner.left + MAX_WIDTH)),
    shift(inner.top - outer.top, outer.bottom - inner.bottom),
  );
}

export function count(number: number, one: string, many = `${one}s`): string {
  return `${number.toLocaleString("en")} ${number === 1 ? one : many}`;
}
