// Gives CodeMirror the language server's answers: errors, hover and completion.

import {
  autocompletion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import { linter, type Action, type Diagnostic as Underline } from "@codemirror/lint";
import type { Extension, Text } from "@codemirror/state";
import {
  activateHover,
  hoverTooltip,
  keymap,
  type EditorView,
  type Tooltip,
} from "@codemirror/view";
import type { Compiler } from "../compiler/client.ts";
import type { Checked, Diagnostic, Fix, Position, Range, Span } from "../compiler/protocol.ts";
import { element, withCode } from "../dom.ts";
import { MarkLayer, type Mark } from "./marks.ts";
import { highlighted } from "./syntax.ts";

const CHECK_DELAY_MS = 250;

/** CodeMirror's icon for each of the protocol's kinds of completion. */
const ICONS: Record<number, string> = {
  2: "method",
  3: "function",
  5: "property",
  6: "variable",
  8: "interface",
  9: "namespace",
  13: "type",
  14: "keyword",
};

function offsetOf({ line, character }: Position, text: Text): number {
  if (line >= text.lines) return text.length;
  const { from, to } = text.line(line + 1);
  return Math.min(from + character, to);
}

function spanOf({ start, end }: Range, text: Text): Span {
  return { from: offsetOf(start, text), to: offsetOf(end, text) };
}

function positionOf(offset: number, text: Text): Position {
  const line = text.lineAt(offset);
  return { line: line.number - 1, character: offset - line.from };
}

function action({ title, edit }: Fix, text: Text): Action {
  const edits = Object.values(edit.changes).flat();
  const changes = edits.map(({ range, newText }) => ({ ...spanOf(range, text), insert: newText }));
  // After an edit the places are out of date, and a new check is on its way.
  const apply = (view: EditorView): void => {
    if (view.state.doc.eq(text)) view.dispatch({ changes });
  };
  return { name: title.replaceAll("`", ""), apply };
}

function underline(diagnostic: Diagnostic, fixes: Fix[], text: Text): Underline {
  const { range, severity, message } = diagnostic;
  const own = fixes.filter(
    (it) => JSON.stringify(it.diagnostics[0]) === JSON.stringify(diagnostic),
  );
  return {
    ...spanOf(range, text),
    severity: severity === 1 ? "error" : "warning",
    message,
    renderMessage: () => element("span", "", ...withCode(message)),
    actions: own.map((fix) => action(fix, text)),
  };
}

/** Only the checker can tell an operation from a function. */
function operations({ tokenTypes, tokens: { data } }: Checked["highlights"], text: Text): Mark[] {
  const marks: Mark[] = [];
  const position = { line: 0, character: 0 };
  for (let index = 0; index < data.length; index += 5) {
    const [lines = 0, columns = 0, length = 0, type = 0] = data.slice(index, index + 4);
    position.character = columns + (lines === 0 ? position.character : 0);
    position.line += lines;
    const from = offsetOf(position, text);
    // A method has the same type of token, but is declared with `fn` and called after a dot.
    const isMethod = /(\.|\bfn |[A-Z]\w*::)$/.test(text.sliceString(Math.max(0, from - 40), from));
    if (tokenTypes[type] === "method" && !isMethod) {
      marks.push({ from, to: from + length, className: "syntax-operation" });
    }
  }
  return marks;
}

function description(code: string, docs: string): HTMLElement {
  const paragraphs = docs.split("\n\n").filter((paragraph) => paragraph.trim());
  return element(
    "div",
    "description",
    element("pre", "", ...highlighted(code)),
    ...paragraphs.map((paragraph) => element("p", "", ...withCode(paragraph))),
  );
}

export function assistance(compiler: Compiler): Extension {
  const operationMarks = new MarkLayer();

  async function check(view: EditorView): Promise<Underline[]> {
    const text = view.state.doc;
    try {
      const checked = await compiler.ask({ kind: "check", source: text.toString() });
      if (view.state.doc === text) operationMarks.set(view, operations(checked.highlights, text));
      return checked.diagnostics.map((diagnostic) => underline(diagnostic, checked.fixes, text));
    } catch (error) {
      return [{ from: 0, to: 0, severity: "error", message: (error as Error).message }];
    }
  }

  async function hover(view: EditorView, offset: number): Promise<Tooltip | null> {
    const text = view.state.doc;
    const question = { source: text.toString(), ...positionOf(offset, text) };
    const found = await compiler.ask({ kind: "hover", ...question }).catch(() => null);
    const parts = /^```elab\n(.*?)\n```(.*)$/s.exec(found?.contents.value ?? "");
    if (!found || !parts) return null;
    const { from, to } = spanOf(found.range, text);
    const dom = description(parts[1]!, parts[2]!);
    return { pos: from, end: to, above: true, create: () => ({ dom }) };
  }

  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    const { state, pos, explicit } = context;
    const isInText = /string|comment/.test(syntaxTree(state).resolveInner(pos, -1).name);
    if (!explicit && (isInText || !context.matchBefore(/\b[A-Za-z_]\w*|\.|::/))) return null;
    const question = { source: state.doc.toString(), ...positionOf(pos, state.doc) };
    const items = await compiler.ask({ kind: "complete", ...question }).catch(() => []);
    if (!items[0]) return null;
    return {
      from: offsetOf(items[0].textEdit.range.start, state.doc),
      validFor: /^\w*$/,
      options: items.map(({ label, kind, detail, documentation }) => ({
        label,
        type: ICONS[kind] ?? "enum",
        info: detail === undefined ? undefined : () => description(detail, documentation ?? ""),
      })),
    };
  }

  function hoverAtCursor(view: EditorView): boolean {
    activateHover(view, view.state.selection.main.head, 1, {
      until: (transaction) => transaction.docChanged || transaction.selection !== undefined,
    });
    return true;
  }

  return [
    operationMarks.extension,
    linter(check, { delay: CHECK_DELAY_MS }),
    hoverTooltip(hover, { hideOnChange: true }),
    autocompletion({ override: [complete] }),
    keymap.of([{ key: "Mod-i", run: hoverAtCursor, preventDefault: true }]),
  ];
}
