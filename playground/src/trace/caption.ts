// Says in a sentence what happens at a step.

import { code, type Child } from "../dom.ts";
import { isFork, type Step } from "./model.ts";

/** A sentence whose insertions are code. */
function sentence(text: TemplateStringsArray, ...pieces: string[]): Child[] {
  return text.flatMap((part, index) => (index === 0 ? [part] : [code(pieces[index - 1]!), part]));
}

function fate({ resumptions }: Step, isWhole: boolean): string {
  if (resumptions.length > 1) return ` It is resumed ${resumptions.length} times.`;
  return resumptions.length === 0 && isWhole ? " It is never resumed." : "";
}

function event(step: Step, isWhole: boolean): Child[] {
  const { label, detail } = step;
  switch (step.kind) {
    case "handle":
      return sentence`${label} takes charge, and the body of its ${"handle"} starts.`;
    case "for":
      return sentence`${detail} starts its generator, and handles each ${"yield"}.`;
    case "port":
      return sentence`A ${"match"} runs ${detail} until it has a value or makes a request.`;
    case "perform":
      return [...sentence`${label} is performed, and ${detail} takes it.`, fate(step, isWhole)];
    case "io":
      return sentence`${label} passes every handler, and reaches the real world.`;
    case "resume": {
      const all = step.target?.resumptions ?? [];
      const branch = isFork(step) ? `Branch ${all.indexOf(step) + 1} of ${all.length}: ` : "";
      const state = step.state ? sentence` The handler's state becomes ${step.state}.` : [];
      return [
        branch,
        ...sentence`${step.target?.label ?? detail} is resumed with ${label}.`,
        ...state,
      ];
    }
    case "next turn":
      return ["The body of the loop has ended, so the generator goes on."];
    case "return":
      return sentence`The body has its value, ${label}, which goes to ${detail}.`;
    case "end of for":
      return ["The generator has finished, and so has the loop."];
    case "elaborate":
      return [...sentence`${label} is replaced by its elaboration, at `, `${detail}.`];
    case "argument":
      return sentence`The elaboration runs its argument ${label}, which is ${detail}.`;
    case "give up":
      return sentence`The clause will not resume ${label}, so each ${"defer"} on the way back runs.`;
    case "defer":
      return sentence`Its block has ended, so the cleanup ${label} runs.`;
  }
}

/** `isWhole` is false if the trace was cut off, so that an operation may yet be resumed. */
export function caption(step: Step, isWhole: boolean): Child[] {
  const place = step.isInStd ? ` (In ${step.position.split(":")[0]})` : "";
  return [...event(step, isWhole), place];
}
