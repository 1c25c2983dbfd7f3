// What the pictures need to know about a trace, beyond its list of events.

import type { TraceEvent } from "../compiler/protocol.ts";

/** The style sheet has this many colours for handlers. */
const HUES = 6;

export interface Step extends Omit<TraceEvent, "parent" | "target"> {
  index: number;
  parent?: Step;
  target?: Step;
  children: Step[];
  /** Of an operation. */
  resumptions: Step[];
  /** The `handle`, loop or port that it is, or that it goes to or comes from. */
  handler?: Step;
  /** The class that gives it its handler's colour. */
  hue: string;
}

export function isHandler({ kind }: Pick<Step, "kind">): boolean {
  return kind === "handle" || kind === "for" || kind === "port";
}

export function isResumption({ kind }: Step): boolean {
  return kind === "resume" || kind === "next turn";
}

/** Whether a resumption is one of several of its operation. */
export function isFork(step: Step): boolean {
  return isResumption(step) && step.target!.resumptions.length > 1;
}

export function connect(events: TraceEvent[]): Step[] {
  const steps: Step[] = [];
  // All that one expression starts have the same colour.
  const hues = new Map<string, string>();
  for (const [index, event] of events.entries()) {
    const [parent, target] = [steps[event.parent ?? -1], steps[event.target ?? -1]];
    const step: Step = { ...event, index, parent, target, children: [], resumptions: [], hue: "" };
    if (isHandler(step) && !hues.has(step.position)) {
      hues.set(step.position, `hue-${hues.size % HUES}`);
    }
    step.handler = isHandler(step) ? step : target?.handler;
    step.hue = hues.get(step.handler?.position ?? "") ?? "hue-none";
    parent?.children.push(step);
    if (isResumption(step)) target?.resumptions.push(step);
    steps.push(step);
  }
  return steps;
}
