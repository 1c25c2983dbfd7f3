// The menu, and the text of a lesson.

import { programsOf, type Catalogue, type Lesson, type Program } from "./catalogue.ts";
import { byId, element } from "./dom.ts";
import { highlighted } from "./editor/syntax.ts";
import { lessonFragment, SHARED_ENTRY, type Place } from "./places.ts";

export class Guide {
  private readonly menu = byId<HTMLSelectElement>("menu");
  private readonly pane = byId("lesson");
  private readonly shared = new Option("A shared program", SHARED_ENTRY);
  private shown?: Lesson;

  constructor(private readonly catalogue: Catalogue) {
    const group = (label: string, options: HTMLOptionElement[]): HTMLOptGroupElement =>
      Object.assign(element("optgroup", "", ...options), { label });
    const lessons = catalogue.lessons.map(
      (lesson, index) => new Option(`${index + 1}. ${lesson.title}`, lessonFragment(lesson)),
    );
    const examples = catalogue.examples.map(({ name }) => new Option(name, `example/${name}`));
    this.shared.disabled = true;
    this.menu.append(
      new Option("Lessons and examples…", ""),
      group("The tour", lessons),
      group("Examples", examples),
    );
    this.menu.onchange = () => (location.hash = this.menu.value);
  }

  show({ entry, lesson, program }: Place): void {
    if (entry === SHARED_ENTRY) this.menu.prepend(this.shared);
    else this.shared.remove();
    this.menu.value = entry;
    this.pane.hidden = !lesson;
    if (!lesson) return;
    if (lesson !== this.shown) this.write(lesson);
    this.pane.querySelectorAll<HTMLElement>(".card").forEach((card, index) => {
      const isOpen = programsOf(lesson)[index] === program;
      card.setAttribute("aria-current", String(isOpen));
      card.querySelector(".action")?.replaceChildren(isOpen ? "in the editor" : "open it →");
    });
  }

  private write(lesson: Lesson): void {
    const { lessons } = this.catalogue;
    const index = lessons.indexOf(lesson);
    const hadFocus = this.pane.contains(document.activeElement);
    const neighbour = (other: Lesson | undefined, className: string, text: string): Node[] =>
      other ? [link(lessonFragment(other), className, text)] : [];
    this.pane.replaceChildren(
      element("p", "eyebrow", `Lesson ${index + 1} of ${lessons.length}`),
      element("h2", "", lesson.title),
      ...lesson.parts.map((part) => (typeof part === "string" ? prose(part) : card(lesson, part))),
      element(
        "nav",
        "",
        ...neighbour(lessons[index - 1], "button", "← Back"),
        ...neighbour(lessons[index + 1], "button next", "Next lesson →"),
      ),
    );
    this.shown = lesson;
    this.pane.scrollTop = 0;
    window.scrollTo(0, 0);
    if (hadFocus) this.pane.focus({ preventScroll: true });
  }
}

function link(fragment: string, className: string, ...children: (Node | string)[]): HTMLElement {
  return Object.assign(element("a", className, ...children), { href: `#${fragment}` });
}

/** This is the only markup that the page parses, and it comes from the build. */
function prose(html: string): DocumentFragment {
  const fragment = document.createRange().createContextualFragment(html);
  for (const anchor of fragment.querySelectorAll<HTMLAnchorElement>("a[href^=manual]")) {
    anchor.target = "_blank";
  }
  return fragment;
}

/** Stands where the tour has a program, and shows how that starts. */
function card(lesson: Lesson, program: Program): HTMLElement {
  const all = programsOf(lesson);
  const index = all.indexOf(program);
  const lines = program.source.split("\n").filter((line) => line && !line.startsWith("use "));
  const name = all.length > 1 ? `Program ${index + 1}` : "The program";
  const anchor = link(
    lessonFragment(lesson, index),
    "card",
    element("span", "heading", name, element("span", "action")),
    element("code", "", ...highlighted(lines.slice(0, 2).join("\n"))),
  );
  // On a narrow screen the editor lies below the lesson.
  anchor.onclick = () => byId("editor").parentElement?.scrollIntoView({ block: "nearest" });
  return anchor;
}
