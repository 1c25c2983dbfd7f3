// The pane of the trace: its two pictures, and the controls that step through them.

import { LIMITS, type Span, type Traced } from "../compiler/protocol.ts";
import { byId, count, element, reveal, type Child } from "../dom.ts";
import type { Editor } from "../editor/editor.ts";
import type { Mark } from "../editor/marks.ts";
import type { Verdict } from "../fusion.ts";
import { badge } from "../rust.ts";
import { drawBoxes } from "./boxes.ts";
import { caption } from "./caption.ts";
import { connect, isFork, isHandler, type Step } from "./model.ts";
import { above, drawSearch, type Search } from "./search.ts";

const CUT_OFF = {
  events: `The trace ends at its limit of ${count(LIMITS.events, "event")}.`,
  steps: `The trace ends at its limit of ${count(LIMITS.steps, "step")} of the interpreter.`,
};

interface Shown {
  source: string;
  /** The editor no longer has that source. */
  isStale: boolean;
  limit: Traced["limit"];
  steps: Step[];
  rows: HTMLElement[];
  search: Search;
}

export class TraceView {
  private readonly boxes = byId("boxes");
  private readonly tree = byId("search-tree");
  /** At 0 it shows the whole trace, and at `n` the `n`th step. */
  private readonly slider = byId<HTMLInputElement>("step");
  private shown?: Shown;

  constructor(private readonly editor: Editor) {
    this.slider.oninput = () => this.select(this.slider.valueAsNumber);
    byId("step-back").onclick = () => this.select(this.slider.valueAsNumber - 1);
    byId("step-on").onclick = () => this.select(this.slider.valueAsNumber + 1);
    this.boxes.onclick = this.tree.onclick = ({ target }) => {
      const index = (target as Element).closest<HTMLElement>("[data-step]")?.dataset.step;
      if (index !== undefined) this.select(Number(index) + 1);
    };
    this.boxes.onkeydown = (event) => {
      const now = this.slider.valueAsNumber;
      const moves = { ArrowUp: now - 1, ArrowDown: now + 1, Home: 1, End: Infinity, Escape: 0 };
      if (!Object.hasOwn(moves, event.key)) return;
      event.preventDefault();
      this.select(moves[event.key as keyof typeof moves]);
    };
  }

  clear(): void {
    const tour = Object.assign(element("a", "", "take the tour"), { href: "#tour" });
    const offer = location.hash.startsWith("#tour") ? [] : [" New to effects? Then ", tour, "."];
    this.explain(
      element("strong", "", "Run"),
      " the program to see what its effects do.",
      ...offer,
    );
  }

  /** Shows why there is no picture. */
  explain(...message: Child[]): void {
    this.shown = undefined;
    this.editor.point([]);
    byId("trace-message").replaceChildren(...message);
    [byId("trace-empty").hidden, byId("trace-view").hidden] = [false, true];
  }

  show({ events, limit }: Traced, source: string): void {
    if (events.length === 0) {
      const reason = limit ? ` ${CUT_OFF[limit]}` : "";
      return this.explain(`This run has used no effect, so there is nothing to draw.${reason}`);
    }
    const steps = connect(events);
    const [picture, search] = [element("div", "picture"), drawSearch(steps)];
    this.shown = {
      source,
      isStale: source !== this.editor.source,
      limit,
      steps,
      rows: drawBoxes(steps, picture),
      search,
    };
    if (limit) picture.append(element("p", "cut-off", CUT_OFF[limit]));
    this.boxes.replaceChildren(picture);
    this.tree.replaceChildren(search.picture);
    byId("search").hidden = search.paths === 0;
    [byId("trace-empty").hidden, byId("trace-view").hidden] = [true, false];
    this.slider.max = String(steps.length);
    this.select(0);
    for (const pane of [this.boxes, this.tree]) pane.scrollTo(0, 0);
  }

  /** Marks each handler of this program with what the optimiser has made of it. */
  showFusion(verdicts: Verdict[], source: string): void {
    if (this.shown?.source !== source) return;
    for (const step of this.shown.steps.filter(isHandler)) {
      const verdict = verdicts.find(({ position }) => position === step.position);
      const row = this.shown.rows[step.index];
      if (verdict && !row?.querySelector(".badge")) row?.append(badge(verdict.isFused));
    }
  }

  /** The program has been edited, so the places of the trace may be out of date. */
  refresh(): void {
    if (!this.shown) return;
    const isStale = this.shown.source !== this.editor.source;
    if (isStale === this.shown.isStale) return;
    this.shown.isStale = isStale;
    this.select(this.slider.valueAsNumber);
  }

  private select(wanted: number): void {
    if (!this.shown) return;
    const { source, isStale, limit, steps, rows, search } = this.shown;
    const number = Math.min(Math.max(wanted, 0), steps.length);
    const step = steps[number - 1];
    this.slider.valueAsNumber = number;
    byId("step-count").textContent = `${number} / ${steps.length}`;

    for (const [index, row] of rows.entries()) {
      row.classList.toggle("current", index === step?.index);
      row.classList.toggle("later", step !== undefined && index > step.index);
    }
    const path = new Set<Step>();
    for (let outer = step; outer; outer = above(outer)) path.add(outer);
    for (const [other, node] of search.nodes) {
      node.classList.toggle("current", path.has(other));
      node.classList.toggle("later", step !== undefined && other.index > step.index);
    }
    const choices = [...path].filter(isFork).map(({ label }) => label);
    const now = choices.length > 0 ? ` · now ${choices.reverse().join(" › ")}` : "";
    byId("search-title").textContent = `The search: ${count(search.paths, "path")}${now}`;

    const hint = `${count(steps.length, "event")}. Step through them, or pick one, to see its code.`;
    byId("caption").replaceChildren(
      ...(step ? caption(step, limit === null) : [hint]),
      isStale ? element("span", "stale", " The program has changed since: run it again.") : "",
    );
    byId("excerpt").replaceChildren(...(step?.range ? excerpt(source, step.range) : []));
    this.editor.point(step && !isStale ? marksOf(step, source) : []);
    if (!step || isStale) return;
    reveal(rows[step.index]!.firstElementChild!, this.boxes);
    const node = [...path].map((outer) => search.nodes.get(outer)).find(Boolean);
    if (node) reveal(node.querySelector("rect")!, this.tree);
  }
}

/** The code of a step, and the head of the `handle` that it goes to or comes from. */
function marksOf(step: Step, source: string): Mark[] {
  const own = step.range ? [{ ...step.range, className: `spotlight ${step.hue}` }] : [];
  const { range, isInStd } = step.handler ?? step;
  if (!step.handler || step.handler === step || !range || isInStd) return own;
  const head = /^handle\[[^\]\n]*\]|^\w+/.exec(source.slice(range.from, range.to))?.[0] ?? "";
  const to = range.from + head.length;
  return [...own, { from: range.from, to, className: `spotlight-handler ${step.hue}` }];
}

/** The line of a step, for a screen on which the editor is out of sight. */
function excerpt(source: string, { from, to }: Span): Child[] {
  const CONTEXT = 14;
  const before = source.slice(source.lastIndexOf("\n", from - 1) + 1, from).trimStart();
  const [line = ""] = source.slice(from).split("\n", 1);
  return [
    before.length > CONTEXT ? `…${before.slice(-CONTEXT)}` : before,
    element("mark", "", line.slice(0, to - from)),
    line.slice(to - from),
  ];
}
