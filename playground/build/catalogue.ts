// Makes the lessons from docs/tour.md, and the menu of examples from examples/.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Marked, type Token } from "marked";
import type { Catalogue, Example, Lesson, Program } from "../src/catalogue.ts";
import { readPage, slug, toHtml } from "./manual.ts";
import { PLAYGROUND, REPOSITORY } from "./paths.ts";

/** What follows each mark of a kind, such as `#< a line of input`. */
export function marks(source: string, mark: string): string[] {
  const lines = source.matchAll(new RegExp(`^#${mark}(?: (.*))?$`, "gm"));
  return Array.from(lines, (line) => line[1] ?? "");
}

function program(text: string): Program {
  const source = text.replaceAll("\r\n", "\n");
  const input = marks(source, "<").map((line) => `${line}\n`);
  return { source, input: input.join(""), arguments: marks(source, "args").join(" ") };
}

/** A lesson is a section. What comes before the first is about running programs in a terminal. */
function lessons(): Lesson[] {
  const sections: { title: string; tokens: Token[] }[] = [];
  for (const token of new Marked().lexer(readPage("tour.md"))) {
    if (token.type === "heading" && token.depth === 2) {
      sections.push({ title: token.text, tokens: [] });
    } else {
      sections.at(-1)?.tokens.push(token);
    }
  }
  return sections.map(({ title, tokens }) => ({
    name: slug(title),
    title: title.replaceAll("`", ""),
    parts: tokens
      .filter((token) => token.type !== "space")
      .map((token) =>
        token.type === "code" && token.lang === "elab"
          ? program(`${token.text}\n`)
          : toHtml([token], ""),
      ),
  }));
}

function examples(): Example[] {
  const folder = join(REPOSITORY, "examples");
  const files = readdirSync(folder).filter((file) => file.endsWith(".elab"));
  return files.sort().map((file) => ({
    name: file.replace(".elab", ""),
    program: program(readFileSync(join(folder, file), "utf8")),
  }));
}

export function catalogue(): Catalogue {
  const welcome = program(readFileSync(join(PLAYGROUND, "src", "welcome.elab"), "utf8"));
  return { welcome, lessons: lessons(), examples: examples() };
}
