// The editor of the program.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentOnInput, indentUnit } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers, tooltips } from "@codemirror/view";
import type { Compiler } from "../compiler/client.ts";
import { assistance } from "./assistance.ts";
import { MarkLayer, type Mark } from "./marks.ts";
import { colours, elab } from "./syntax.ts";

/** Tab is not bound, so that it leaves the editor as it does any other field. */
const KEYS = [closeBracketsKeymap, defaultKeymap, historyKeymap, searchKeymap, lintKeymap].flat();

/** A browser takes minutes to replace a wrapped line of thousands of tokens. */
const MAX_WRAPPED_LINE = 1_000;

const wrapping = EditorView.contentAttributes.compute(["doc"], ({ doc }) => {
  const wraps = [...doc.iterLines()].every((line) => line.length <= MAX_WRAPPED_LINE);
  return { class: wraps ? "cm-lineWrapping" : "" };
});

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;
  private readonly spotlight = new MarkLayer();

  constructor(parent: HTMLElement, compiler: Compiler, onEdit: () => void) {
    this.extensions = [
      assistance(compiler),
      elab,
      colours,
      this.spotlight.extension,
      lineNumbers(),
      history(),
      highlightSpecialChars(),
      bracketMatching(),
      closeBrackets(),
      indentOnInput(),
      indentUnit.of("    "),
      keymap.of(KEYS),
      tooltips({ position: "fixed" }),
      wrapping,
      EditorView.contentAttributes.of({ "aria-label": "The program's source" }),
      EditorView.updateListener.of((update) => update.docChanged && onEdit()),
    ];
    this.view = new EditorView({ parent });
  }

  get source(): string {
    return this.view.state.doc.toString();
  }

  /** Starts afresh, with nothing to undo. */
  open(source: string): void {
    this.view.setState(EditorState.create({ doc: source, extensions: this.extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
  }

  /** One edit, which can be undone. The cursor stays after as many characters that are not spaces. */
  rewrite(source: string): void {
    const { doc, selection } = this.view.state;
    let left = doc.sliceString(0, selection.main.head).replace(/\s/g, "").length;
    let anchor = 0;
    for (; left > 0 && anchor < source.length; anchor++) left -= /\s/.test(source[anchor]!) ? 0 : 1;
    this.view.dispatch({
      changes: { from: 0, to: doc.length, insert: source },
      selection: { anchor },
      annotations: isolateHistory.of("full"),
    });
  }

  /** Highlights these places, and scrolls the editor, but never the page, to the first. */
  point(marks: Mark[]): void {
    this.spotlight.set(this.view, marks);
    if (!marks[0]) return;
    const { top, bottom } = this.view.lineBlockAt(marks[0].from);
    const scroller = this.view.scrollDOM;
    if (top < scroller.scrollTop || bottom + 16 > scroller.scrollTop + scroller.clientHeight) {
      scroller.scrollTop = top - scroller.clientHeight / 2;
    }
  }

  /** Puts the cursor at a place that the compiler has named. Both numbers count from 1. */
  goTo(line: number, column: number): void {
    const { doc } = this.view.state;
    const { from, text } = doc.line(Math.min(Math.max(line, 1), doc.lines));
    const anchor = from + [...text].slice(0, column - 1).join("").length;
    this.view.dispatch({ selection: { anchor }, scrollIntoView: true });
    this.view.focus();
  }
}
