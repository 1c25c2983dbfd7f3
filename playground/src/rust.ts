// The pane with the generated Rust, and what was fused.

import { StreamLanguage } from "@codemirror/language";
import { rust } from "@codemirror/legacy-modes/mode/rust";
import { EditorState } from "@codemirror/state";
import { EditorView, lineNumbers } from "@codemirror/view";
import { Stopped, type Compiler } from "./compiler/client.ts";
import { byId, code, count, element, withCode } from "./dom.ts";
import type { Editor } from "./editor/editor.ts";
import { colours } from "./editor/syntax.ts";
import { verdicts, type Verdict } from "./fusion.ts";

const READER = [
  StreamLanguage.define(rust),
  colours,
  lineNumbers(),
  EditorState.readOnly.of(true),
  EditorView.contentAttributes.of({ "aria-label": "The generated Rust", inputmode: "none" }),
];

export class RustView {
  private readonly summary = byId("fusion");
  private readonly view = new EditorView({ parent: byId("rust-code"), extensions: READER });
  private latest?: { source: string; verdicts: Promise<Verdict[]> };

  constructor(
    private readonly compiler: Compiler,
    private readonly editor: Editor,
  ) {}

  /** Shows the Rust of this program, and gives what became of its handlers. */
  show(source: string): Promise<Verdict[]> {
    if (this.latest?.source !== source) this.latest = { source, verdicts: this.compile(source) };
    return this.latest.verdicts;
  }

  private async compile(source: string): Promise<Verdict[]> {
    this.compiler.stop();
    this.write("", element("p", "", "Compiling…"));
    try {
      const answer = await this.compiler.ask({ kind: "compile", source });
      if (answer.kind === "compiled") {
        const all = verdicts(answer.fusion);
        const rows = all.map((verdict) => this.row(verdict, source));
        this.write(answer.rust, element("p", "", headline(all)), element("ul", "", ...rows));
        return all;
      }
      this.write("", element("p", "", "The program has errors, so there is no Rust to show."));
    } catch (error) {
      if (!(error instanceof Stopped)) this.write("", element("p", "", (error as Error).message));
    }
    return [];
  }

  private write(rust: string, ...summary: Node[]): void {
    this.summary.replaceChildren(...summary);
    this.view.setState(EditorState.create({ doc: rust, extensions: READER }));
    this.skipPreamble();
  }

  /** Scrolls past the lints and imports, which are the same for every program. */
  skipPreamble(): void {
    const { state, scrollDOM } = this.view;
    const imports = /^use ::elab::\{[^}]*\};\n\n/m.exec(state.sliceDoc(0, 2000));
    if (!imports || scrollDOM.scrollTop > 0) return;
    this.view.requestMeasure({
      read: (view) => view.lineBlockAt(imports.index + imports[0].length).top,
      write: (top) => scrollDOM.scrollTo(0, top),
    });
  }

  private row({ position, place, keyword, isFused, reason }: Verdict, source: string): HTMLElement {
    const line = place && [...(source.split("\n")[place.line - 1] ?? "")].slice(place.column - 1);
    const head = line && /^(handle|elab)\[.*?\]/.exec(line.join(""))?.[0];
    const where = place
      ? element("button", "position", `line ${place.line}`)
      : element("span", "position", position);
    if (place) where.onclick = () => this.editor.goTo(place.line, place.column);
    return element(
      "li",
      "",
      badge(isFused),
      code(head ?? keyword),
      where,
      ...(reason ? [element("span", "reason", ...withCode(reason))] : []),
    );
  }
}

export function badge(isFused: boolean): HTMLElement {
  return element("span", isFused ? "badge fused" : "badge", isFused ? "fused" : "not fused");
}

function headline(all: Verdict[]): string {
  if (all.length === 0) return "This program has no handlers to fuse.";
  const fused = all.filter((verdict) => verdict.isFused).length;
  return (
    `${fused} of ${count(all.length, "handler")} fused. A fused handler is gone from the Rust: ` +
    "its operations have become plain code."
  );
}
