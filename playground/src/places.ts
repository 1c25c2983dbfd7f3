// What the part of the address after `#` stands for.
//
//   (nothing)         the first program
//   tour              the first lesson
//   tour/NAME[/N]     a lesson, with its first or its Nth program
//   example/NAME      a file of examples/
//   v1=...            a link that holds its program

import { programsOf, type Catalogue, type Lesson, type Program } from "./catalogue.ts";
import { decodeLink, isLink, LinkError } from "./link.ts";

export interface Place {
  fragment: string;
  title: string;
  /** The value of the menu's entry for it. */
  entry: string;
  program: Program;
  lesson?: Lesson;
}

export const SHARED_ENTRY = "shared";

export function lessonFragment(lesson: Lesson, programIndex = 0): string {
  return `tour/${lesson.name}${programIndex > 0 ? `/${programIndex + 1}` : ""}`;
}

export function welcome(catalogue: Catalogue): Place {
  return { fragment: "", title: "Elab playground", entry: "", program: catalogue.welcome };
}

/** Throws a `LinkError` if the fragment stands for nothing. */
export async function findPlace(fragment: string, catalogue: Catalogue): Promise<Place> {
  if (fragment === "") return welcome(catalogue);
  if (isLink(fragment)) {
    const program = await decodeLink(fragment);
    return { fragment, title: "A shared program · Elab", entry: SHARED_ENTRY, program };
  }
  const [kind, name, number = "1"] = fragment.split("/");
  const lesson = catalogue.lessons.find((it) => kind === "tour" && it.name === (name ?? it.name));
  if (lesson) {
    const index = programsOf(lesson)[Number(number) - 1] ? Number(number) - 1 : 0;
    const program = programsOf(lesson)[index] ?? catalogue.welcome;
    const [title, entry] = [`${lesson.title} · Elab`, lessonFragment(lesson)];
    return { fragment: lessonFragment(lesson, index), title, entry, program, lesson };
  }
  const example = catalogue.examples.find((it) => kind === "example" && it.name === name);
  if (!example) throw new LinkError("This link leads to no lesson, example or program.");
  return { fragment, title: `${name} · Elab`, entry: fragment, program: example.program };
}
