// Draws the operations that were resumed more than once as a tree. A small one has its words:
//
//   toss() ─┬─ true ── toss() ─┬─ true  ⇒ "HH"
//           │                  └─ false ⇒ "HT"
//           └─ false ⇒ "T"
//
// A large one grows downwards, and has only a dot for each branch, so that its shape can be seen.

import { svg } from "../dom.ts";
import { isFork, type Step } from "./model.ts";

const MAX_PATHS_WITH_WORDS = 8;
const MAX_LABEL = 22;

export interface Search {
  picture: SVGElement;
  /** The element of each step that is drawn. It holds the edge that leads there, and a `rect`. */
  nodes: Map<Step, SVGElement>;
  paths: number;
}

/** The steps below each step. Those below `undefined` are the roots. */
type Tree = Map<Step | undefined, Step[]>;

/** The step before this one in the tree: a branch's operation, or the branch that a step is in. */
export function above(step: Step): Step | undefined {
  if (isFork(step)) return step.target;
  let outer = step.parent;
  while (outer && !isFork(outer)) outer = outer.parent;
  return outer;
}

export function drawSearch(steps: Step[]): Search {
  const tree: Tree = new Map();
  const members = steps.filter((step) => isFork(step) || step.resumptions.length > 1);
  for (const step of members) tree.set(above(step), [...(tree.get(above(step)) ?? []), step]);
  const paths = members.filter((step) => !tree.has(step)).length;
  const search: Search = { picture: svg("svg", {}), nodes: new Map(), paths };
  (paths > MAX_PATHS_WITH_WORDS ? drawDots : drawWords)(tree, search);
  return search;
}

function addNode(search: Search, step: Step, className: string, ...parts: SVGElement[]): void {
  const node = svg("g", { class: `${className} ${step.hue}`, "data-step": step.index }, ...parts);
  search.nodes.set(step, node);
  search.picture.append(node);
}

function middle(places: number[]): number {
  return (places[0]! + places.at(-1)!) / 2;
}

function shorten(text: string): string {
  const characters = [...text];
  return characters.length > MAX_LABEL ? `${characters.slice(0, MAX_LABEL).join("")}…` : text;
}

function drawWords(tree: Tree, search: Search): void {
  // In pixels. The text is monospaced, so its width needs no measuring.
  const [CHARACTER, ROW, PADDING, GAP] = [7.25, 24, 8, 26];
  let [right, bottom] = [0, -6];

  /** Draws a step from `x` on, and all below it. Gives its `y`. */
  function draw(step: Step, x: number): number {
    const label = shorten(step.label || "next turn");
    const width = [...label].length * CHARACTER + 2 * PADDING;
    const children = tree.get(step) ?? [];
    const gap = children.length > 1 ? GAP : GAP / 3;
    const places = children.map((child) => draw(child, x + width + gap));
    const y = children.length > 0 ? middle(places) : (bottom += ROW);
    for (const [index, child] of children.entries()) {
      const drop = places[index]! - y;
      const d = `M${x + width} ${y}c${gap / 2} 0 ${gap / 2} ${drop} ${gap} ${drop}`;
      search.nodes.get(child)?.prepend(svg("path", { d }));
    }
    const result = children.length === 0 && step.result ? `⇒ ${shorten(step.result)}` : "";
    addNode(
      search,
      step,
      isFork(step) ? "answer" : "question",
      svg("rect", { x, y: y - 10, width, height: 20, rx: isFork(step) ? 5 : 10 }),
      svg("text", { x: x + width / 2, y: y + 4, "text-anchor": "middle" }, label),
      ...(result ? [svg("text", { x: x + width + 6, y: y + 4, class: "outcome" }, result)] : []),
    );
    right = Math.max(right, x + width + [...result].length * CHARACTER);
    return y;
  }

  for (const root of tree.get(undefined) ?? []) draw(root, 14);
  search.picture.setAttribute("width", String(Math.ceil(right + GAP)));
  search.picture.setAttribute("height", String(bottom + ROW));
}

function drawDots(tree: Tree, search: Search): void {
  const [LEVEL, RADIUS, MARGIN, MIN_COLUMN, WIDTH] = [28, 3.5, 14, 6.5, 400];
  const column = Math.max(MIN_COLUMN, WIDTH / search.paths);
  let [right, bottom] = [MARGIN - column, 0];

  /** Draws a root or a branch at `y`, and the branches below it. Gives its `x`. */
  function draw(step: Step, y: number): number {
    const operations = isFork(step) ? (tree.get(step) ?? []) : [step];
    const children = operations.flatMap((operation) => operation.resumptions);
    const places = children.map((child) => draw(child, y + LEVEL));
    const x = children.length > 0 ? middle(places) : (right += column);
    for (const [index, child] of children.entries()) {
      const sway = places[index]! - x;
      const d = `M${x} ${y}c0 ${LEVEL / 2} ${sway} ${LEVEL / 2} ${sway} ${LEVEL}`;
      search.nodes.get(child)?.prepend(svg("path", { d }));
    }
    const hasValue = step.children.some(
      (it) => it.kind === "return" && it.handler === step.handler,
    );
    const size = 2 * RADIUS;
    addNode(
      search,
      step,
      hasValue ? "dot finished" : "dot",
      svg("rect", { x: x - RADIUS, y: y - RADIUS, width: size, height: size, rx: RADIUS }),
      svg("title", {}, step.result ? `${step.label} ⇒ ${step.result}` : step.label),
    );
    bottom = Math.max(bottom, y);
    return x;
  }

  for (const root of tree.get(undefined) ?? []) draw(root, MARGIN);
  search.picture.setAttribute("width", String(Math.ceil(right + MARGIN)));
  search.picture.setAttribute("height", String(bottom + MARGIN));
  search.picture.classList.add("dots");
}
