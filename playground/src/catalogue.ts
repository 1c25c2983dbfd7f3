// The programs that come with the page. `build/catalogue.ts` makes them.

/** All that a run depends on. */
export interface Program {
  source: string;
  input: string;
  /** Words between spaces. */
  arguments: string;
}

export interface Lesson {
  /** Its name in an address. */
  name: string;
  title: string;
  /** The HTML of the prose, with the programs in their places. */
  parts: (string | Program)[];
}

export interface Example {
  name: string;
  program: Program;
}

export interface Catalogue {
  welcome: Program;
  lessons: Lesson[];
  examples: Example[];
}

export function programsOf(lesson: Lesson): Program[] {
  return lesson.parts.filter((part) => typeof part !== "string");
}

export function isSame(one: Program, other: Program): boolean {
  return (
    one.source === other.source && one.input === other.input && one.arguments === other.arguments
  );
}

/** The program in a piece of JSON, unless it has another shape. */
export function parseProgram(json: string): Program | undefined {
  try {
    const { source, input = "", arguments: words = "" } = JSON.parse(json);
    if (![source, input, words].every((field) => typeof field === "string")) return undefined;
    // The page's fields would make these changes anyway, and the program would seem edited.
    const lines = (text: string): string => text.replace(/\r\n?/g, "\n");
    return { source: lines(source), input: lines(input), arguments: words.replace(/[\r\n]/g, " ") };
  } catch {
    return undefined;
  }
}
