// Draws a trace from top to bottom. A handler is a box around all that runs under it. An operation
// has an arrow to the left edge of the box that takes it, and a resumption has one back.
//
//   ┃ handle counter #1
//   ┃ ┃ handle both #2
//   ┃◀╂── tick()              passes `both`, and reaches `counter`
//   ┃┄╂┄▶ resume 1, 2
//   ┃ ┃◀─ toss()
//   ┃ ┃   ├ resume true       resumed twice, so each is a branch with the rest of the program
//   ┃ ┃   └ resume false

import { code, element, type Child } from "../dom.ts";
import { isFork, isHandler, isResumption, type Step } from "./model.ts";

/** What lies deeper is drawn at this level, since a recursion can nest thousands. */
const MAX_LEVEL = 24;

/** Where the steps inside another are drawn. */
interface Slot {
  container: HTMLElement;
  /** How many times it is indented. */
  level: number;
}

/** Fills `root`, and gives the row of each step. */
export function drawBoxes(steps: Step[], root: HTMLElement): HTMLElement[] {
  const slots = new Map<Step | undefined, Slot>([[undefined, { container: root, level: 0 }]]);
  const results: [HTMLElement, HTMLElement][] = [];
  const rows = steps.map((step) => {
    const { container, level } = slots.get(step.parent)!;
    const row = element("div", `row ${step.hue}`, element("span", "label", ...words(step)));
    row.dataset.kind = step.kind;
    row.dataset.step = String(step.index);
    const shape = level < MAX_LEVEL ? shapeOf(step) : undefined;
    if (shape === "box" || shape === "branch" || shape === "scope") {
      const box = element("div", `${shape} ${step.hue}`, row);
      container.append(box);
      slots.set(step, { container: box, level: level + 1 });
      if (step.result !== null) results.push([box, result(step.result)]);
      return row;
    }
    container.append(row);
    slots.set(step, { container, level });
    const edge = slots.get(edgeOf(step));
    if (edge?.level) {
      edge.container.classList.add("reached");
      row.classList.add(step.target?.kind === "perform" ? "from-handler" : "to-handler");
      row.style.setProperty("--levels", String(level - edge.level));
    }
    if (step.result !== null && step.result !== "()") row.append(result(step.result));
    if (shape === "clause" || shape === "fork") {
      const inside = element("div", `${shape} ${step.hue}`);
      container.append(inside);
      slots.set(step, { container: inside, level: level + 1 });
    }
    return row;
  });
  for (const [box, value] of results) box.append(value);
  return rows;
}

function shapeOf(step: Step): "box" | "branch" | "scope" | "fork" | "clause" | undefined {
  if (isHandler(step)) return "box";
  if (isResumption(step)) return holdsTheRest(step) ? "branch" : undefined;
  if (["elaborate", "argument", "defer"].includes(step.kind)) return "scope";
  if (step.children.some(isFork)) return "fork";
  const isPlainAnswer = (child: Step): boolean => isResumption(child) && !holdsTheRest(child);
  return step.children.every(isPlainAnswer) ? undefined : "clause";
}

/** Otherwise the program goes on at the level of the operation. */
function holdsTheRest(resumption: Step): boolean {
  return isFork(resumption) || resumption.children.length > 0 || resumption.result !== null;
}

/**
 * The box around `step` that stands for its handler. If the `handle` has ended, that is the branch
 * whose resumption has brought the handler back.
 */
function edgeOf(step: Step): Step | undefined {
  const { handler } = step;
  let branch: Step | undefined;
  for (let outer = step.parent; handler && outer; outer = outer.parent) {
    if (outer === handler) return handler;
    if (!isResumption(outer)) continue;
    const [first, last] = [outer.handler!.index, outer.target!.index];
    if (first <= handler.index && handler.index < last) branch ??= outer;
  }
  return branch;
}

function result(value: string): HTMLElement {
  return element("div", "result", "⇒ ", code(value));
}

function words(step: Step): Child[] {
  const { kind, label, detail } = step;
  const aside = (text: string): HTMLElement => element("span", "aside", text);
  const pill = (text: string): HTMLElement => element("code", "pill", text);
  switch (kind) {
    case "handle":
      return [aside("handle"), code(label)];
    case "for":
    case "port":
      return [code(label), aside(detail)];
    case "perform":
    case "io":
      return [pill(label), aside(`to ${detail}`)];
    case "resume":
      return [
        aside(step.parent === step.target ? "resume" : `resume ${detail} with`),
        code(label),
        ...(step.state ? [aside(`state: ${step.state}`)] : []),
      ];
    case "next turn":
      return [aside("next turn")];
    case "return":
      return [aside("return"), code(label)];
    case "end of for":
      return [aside(`end of ${detail}`)];
    case "elaborate":
      return [pill(label), aside(`elaborated at ${detail}`)];
    case "argument":
      return [aside(`argument ${label}`), code(detail)];
    case "give up":
      return [aside(`give up ${label}`)];
    case "defer":
      return [aside("defer"), code(label)];
  }
}
