// Marks that the page puts on the text.

import { StateEffect, StateField, type Extension } from "@codemirror/state";
import { Decoration, EditorView, type DecorationSet } from "@codemirror/view";
import type { Span } from "../compiler/protocol.ts";

export interface Mark extends Span {
  className: string;
}

/** A set of marks that is replaced as a whole. Until then, each moves with its text. */
export class MarkLayer {
  private readonly replace = StateEffect.define<DecorationSet>();
  readonly extension: Extension = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (marks, { effects, changes }) =>
      effects.find((effect) => effect.is(this.replace))?.value ?? marks.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });

  set(view: EditorView, marks: Mark[]): void {
    const ranges = marks
      .filter(({ from, to }) => from < to && to <= view.state.doc.length)
      .map(({ from, to, className }) => Decoration.mark({ class: className }).range(from, to));
    view.dispatch({ effects: this.replace.of(Decoration.set(ranges, true)) });
  }
}
