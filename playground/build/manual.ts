// The pages of docs/ as HTML, so that the links of the lessons lead somewhere.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Marked, type Token } from "marked";
import { REPOSITORY } from "./paths.ts";

export const DOCS = join(REPOSITORY, "docs");

export function readPage(name: string): string {
  return readFileSync(join(DOCS, name), "utf8").replaceAll("\r\n", "\n");
}

/** The anchor that GitHub gives a heading, which is what the pages' links use. */
export function slug(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/[^\w\- ]/g, "")
    .replaceAll(" ", "-");
}

/** Where a link of docs/ leads from the site's root, unless that is not part of the site. */
function destination(href: string): string | undefined {
  const example = /^\.\.\/examples\/(\w+)\.elab$/.exec(href);
  if (example) return `./#example/${example[1]}`;
  return /^[\w-]+\.md(#|$)/.test(href) ? `manual/${href.replace(".md", ".html")}` : undefined;
}

/** `root` is the way from the page that will hold this HTML to the site's root. */
export function toHtml(tokens: Token[], root: string): string {
  const marked = new Marked({
    renderer: {
      heading({ tokens, text, depth }): string {
        return `<h${depth} id="${slug(text)}">${this.parser.parseInline(tokens)}</h${depth}>`;
      },
      link({ href, tokens }): string {
        const text = this.parser.parseInline(tokens);
        if (/^(#|https:)/.test(href)) return `<a href="${href}">${text}</a>`;
        const inSite = destination(href);
        return inSite === undefined ? text : `<a href="${root}${inSite}">${text}</a>`;
      },
    },
  });
  return marked.parser(tokens);
}

/** Each page's file name in the site, and its text. */
export function manualPages(): [string, string][] {
  const names = readdirSync(DOCS).filter((name) => name.endsWith(".md"));
  return names.map((name) => {
    const text = readPage(name);
    const title = /^# (.*)/.exec(text)?.[1]?.replace(/[`<&]/g, "") ?? name;
    const page = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · Elab</title>
<link rel="icon" href="../icon.svg">
<link rel="stylesheet" href="../main.css">
<main class="prose manual">
<p><a href="../">← Playground</a></p>
${toHtml(new Marked().lexer(text), "../")}
</main>
</html>
`;
    return [name.replace(/md$/, "html"), page];
  });
}
