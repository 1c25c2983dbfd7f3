// Highlights Elab from its tokens alone, so that it needs no wait for the compiler.

import { StreamLanguage, syntaxHighlighting, type StringStream } from "@codemirror/language";
import { highlightCode, tagHighlighter, tags } from "@lezer/highlight";
import { element, type Child } from "../dom.ts";

const words = (list: string): Set<string> => new Set(list.split(" "));
const KEYWORDS = words(
  "let rec fn if else match effect type mod use pub extern and self " +
    "mut for in while loop break continue return impl defer",
);
const EFFECT_WORDS = words("handle handler elab elaboration resume lift");

interface State {
  /** What ends the string that is open. */
  quote: string;
  isRaw: boolean;
  openComments: number;
  /** For each open bracket, the indentation of its line. */
  indents: number[];
}

function restOfString(stream: StringStream, state: State): string {
  while (state.quote && !stream.eol()) {
    if (stream.match(state.quote)) state.quote = "";
    else if (stream.next() === "\\" && !state.isRaw) stream.next();
  }
  return "string";
}

function restOfComment(stream: StringStream, state: State): string {
  while (state.openComments > 0 && !stream.eol()) {
    if (stream.match("/*")) state.openComments++;
    else if (stream.match("*/")) state.openComments--;
    else stream.next();
  }
  return "comment";
}

function classOfWord(word: string, stream: StringStream): string | null {
  if (EFFECT_WORDS.has(word)) return "controlKeyword";
  if (KEYWORDS.has(word)) return "keyword";
  if (word === "true" || word === "false") return "bool";
  if (/^[A-Z]/.test(word)) return "typeName";
  return stream.peek() === "(" ? "variableName.function" : null;
}

function token(stream: StringStream, state: State): string | null {
  if (state.quote) return restOfString(stream, state);
  if (state.openComments > 0) return restOfComment(stream, state);
  if (stream.eatSpace()) return null;
  if (stream.match(/^(?:r#*)?"/)) {
    state.isRaw = stream.current().startsWith("r");
    state.quote = `"${stream.current().slice(1, -1)}`;
    return restOfString(stream, state);
  }
  if (stream.match("/*")) {
    state.openComments = 1;
    return restOfComment(stream, state);
  }
  if (stream.match(/^(#|\/\/).*/)) return "comment";
  if (stream.match(/^b'(\\x..|\\.|[^\\'])'/)) return "string";
  if (stream.match(/^(0[xob]\w+|\d[\d_]*(\.\d[\d_]*)?([eE][-+]?\d+)?)/)) return "number";
  if (stream.match(/^[A-Za-z_]\w*'*(!(?!=))?/)) return classOfWord(stream.current(), stream);
  const symbol = stream.next() ?? "";
  if ("([{".includes(symbol)) state.indents.push(stream.indentation());
  if (")]}".includes(symbol)) state.indents.pop();
  return null;
}

export const elab = StreamLanguage.define<State>({
  name: "elab",
  startState: () => ({ quote: "", isRaw: false, openComments: 0, indents: [] }),
  token,
  indent(state, textAfter, { unit }) {
    if (state.quote || state.openComments > 0) return null;
    const opening = state.indents.at(-1);
    return opening === undefined ? 0 : opening + (/^[)\]}]/.test(textAfter) ? 0 : unit);
  },
  languageData: {
    commentTokens: { line: "//" },
    closeBrackets: { brackets: ["(", "[", "{", '"'] },
    indentOnInput: /^\s*[)\]}]$/,
  },
});

const highlighter = tagHighlighter([
  { tag: tags.controlKeyword, class: "syntax-effect-word" },
  { tag: tags.keyword, class: "syntax-keyword" },
  { tag: [tags.typeName, tags.namespace], class: "syntax-type" },
  { tag: [tags.function(tags.variableName), tags.definition(tags.name)], class: "syntax-function" },
  { tag: tags.string, class: "syntax-string" },
  { tag: [tags.number, tags.bool, tags.atom], class: "syntax-number" },
  { tag: [tags.comment, tags.meta], class: "syntax-comment" },
]);

/** The colours, for any language. */
export const colours = syntaxHighlighting(highlighter);

/** A piece of Elab for use outside the editor. */
export function highlighted(source: string): Child[] {
  const parts: Child[] = [];
  const add = (text: string, classes: string): void => {
    parts.push(classes ? element("span", classes, text) : text);
  };
  highlightCode(source, elab.parser.parse(source), highlighter, add, () => add("\n", ""));
  return parts;
}
