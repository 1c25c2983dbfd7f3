// The pane that shows what a program prints, and how its run has ended.

import type { Write } from "./compiler/protocol.ts";
import { byId, element } from "./dom.ts";

export type Mood = "idle" | "busy" | "good" | "bad";

/** A browser takes seconds to lay out much more. */
export const MAX_CHARACTERS = 200_000;

export class Output {
  private readonly pane = byId("output");
  private readonly status = byId("status");
  private waiting: Write[] = [];
  private room = MAX_CHARACTERS;

  clear(): void {
    this.pane.replaceChildren();
    [this.waiting, this.room] = [[], MAX_CHARACTERS];
  }

  /** Gives `false` if there was no room for all of it. */
  write({ stream, text }: Write): boolean {
    if (this.waiting.length === 0) requestAnimationFrame(() => this.flush());
    this.waiting.push({ stream, text: text.slice(0, Math.max(0, this.room)) });
    this.room -= text.length;
    return this.room >= 0;
  }

  /** A message from the compiler or the page, after what the program has printed. */
  report(text: string): void {
    this.flush();
    const report = element("span", "report", text);
    this.pane.append(report);
    this.pane.scrollTop = report.offsetTop - 12;
  }

  say(mood: Mood, status: string): void {
    this.flush();
    this.status.className = mood;
    this.status.textContent = status;
  }

  private flush(): void {
    if (this.waiting.length === 0) return;
    for (const { stream, text } of this.waiting.splice(0)) {
      const last = this.pane.lastElementChild;
      if (last?.className === stream) last.append(text);
      else this.pane.append(element("span", stream, text));
    }
    this.pane.normalize();
    this.pane.scrollTop = this.pane.scrollHeight;
  }
}
