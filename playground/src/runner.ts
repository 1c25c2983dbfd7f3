// One run of the program: first traced, which always ends, and then for its output.

import type { Program } from "./catalogue.ts";
import { Stopped, type Compiler } from "./compiler/client.ts";
import { LIMITS, type Ending, type Write } from "./compiler/protocol.ts";
import { byId, count } from "./dom.ts";
import { MAX_CHARACTERS, type Output } from "./output.ts";
import type { TraceView } from "./trace/view.ts";

/** After so long, the page says that the program may never end. */
const LONG_RUN_MS = 3_000;

export class Runner {
  private readonly stopButton = byId<HTMLButtonElement>("stop");
  /** Tells a run that a later one has taken its place. */
  private runs = 0;
  private timer?: number;

  constructor(
    private readonly compiler: Compiler,
    private readonly output: Output,
    private readonly trace: TraceView,
  ) {
    compiler.onWrites = (writes) => this.show(writes);
    this.stopButton.onclick = () => this.stop();
  }

  async run({ source, input, arguments: words }: Program): Promise<void> {
    this.clear();
    const run = this.runs;
    this.stopButton.disabled = false;
    this.output.say("busy", "Running…");
    const warning = "Still running. It may never end: Stop ends it.";
    this.timer = window.setTimeout(() => this.output.say("busy", warning), LONG_RUN_MS);
    const invocation = { source, input, arguments: words.match(/\S+/g) ?? [], limits: LIMITS };
    try {
      const traced = await this.compiler.ask({ kind: "trace", ...invocation });
      if (traced.kind === "rejected") {
        this.trace.explain("The program has errors, so there is nothing to trace.");
        return this.conclude(traced, 0);
      }
      this.trace.show(traced, source);
      const start = performance.now();
      const ending = await this.compiler.ask({ kind: "run", ...invocation });
      this.conclude(ending, performance.now() - start);
    } catch (error) {
      if (!(error instanceof Stopped)) this.fail("Failed", (error as Error).message);
    } finally {
      if (run === this.runs) this.end();
    }
  }

  stop(): void {
    if (this.stopButton.disabled) return;
    this.end();
    this.output.say("bad", "Stopped before it had finished");
  }

  /** Forgets the last run, and ends it if need be. */
  clear(): void {
    this.end();
    this.output.clear();
    this.trace.clear();
  }

  private end(): void {
    this.runs++;
    clearTimeout(this.timer);
    this.compiler.stop();
    if (document.activeElement === this.stopButton) byId("run").focus();
    this.stopButton.disabled = true;
  }

  private show(writes: Write[]): boolean {
    if (writes.every((write) => this.output.write(write))) return true;
    this.end();
    const limit = count(MAX_CHARACTERS, "character");
    this.fail("Stopped: too much output", `The program has printed more than ${limit}.`);
    return false;
  }

  private fail(status: string, report: string): void {
    this.output.report(report);
    this.output.say("bad", status);
  }

  private conclude(ending: Ending, milliseconds: number): void {
    switch (ending.kind) {
      case "finished": {
        const text = ending.value === null ? "" : `${ending.value}\n`;
        if (!this.show([{ stream: "stdout", text }])) return;
        return this.output.say("good", `Finished in ${Math.ceil(milliseconds)} ms`);
      }
      case "exited":
        return this.output.say(ending.status ? "bad" : "good", `Exited with ${ending.status}`);
      case "rejected":
        return this.fail("Does not compile", ending.report);
      case "failed":
        return this.fail("Failed", ending.report);
      case "library":
        return this.fail(
          "Nothing to run",
          "There is no `main` to run. Add `let main = ...;` or `fn main() { ... }`.",
        );
      case "too deep":
        return this.fail(
          "Recursed too deeply",
          `error: the recursion is too deep for the playground's ${LIMITS.stackMegabytes} MB of stack\n` +
            ` --> ${ending.position}\nhelp: look for a recursion without end`,
        );
    }
  }
}
