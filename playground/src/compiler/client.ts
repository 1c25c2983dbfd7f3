// The page's side of a worker. Nothing of the compiler runs on the page's own thread.

import type { Answer, Kind, Report, Request, Write } from "./protocol.ts";

/** Why a request has no answer, if the page itself gave it up. */
export class Stopped extends Error {}

export async function loadModule(): Promise<WebAssembly.Module> {
  const response = await fetch("compiler.wasm.gz");
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  const file = await response.blob();
  // Some servers mark the file as compressed, and then the browser has unpacked it already.
  const isPacked = (await file.slice(0, 1).text()) === "\x1f";
  const stream = file.stream();
  const bytes = isPacked ? stream.pipeThrough(new DecompressionStream("gzip")) : stream;
  return WebAssembly.compile(await new Response(bytes).arrayBuffer());
}

interface Pending {
  request: Request;
  resolve(answer: unknown): void;
  reject(reason: Error): void;
}

export class Compiler {
  onWrites: (writes: Write[]) => void = () => {};
  private worker?: Worker;
  /** The first is the one that the worker has. */
  private pending: Pending[] = [];
  private timer?: number;

  /** A request that takes more than `patienceSeconds` fails, and the next gets a new worker. */
  constructor(
    private readonly module: Promise<WebAssembly.Module>,
    private readonly patienceSeconds?: number,
  ) {}

  ask<K extends Kind>(request: Request<K>): Promise<Answer<K>> {
    return new Promise((resolve, reject) => {
      this.pending.push({ request, resolve: resolve as Pending["resolve"], reject });
      if (this.pending.length === 1) void this.sendNext();
    });
  }

  /** Gives up all requests, and frees the worker's memory. */
  stop(): void {
    this.endWorker();
    for (const { reject } of this.pending.splice(0)) reject(new Stopped());
  }

  private endWorker(): void {
    clearTimeout(this.timer);
    this.worker?.terminate();
    this.worker = undefined;
  }

  private async sendNext(): Promise<void> {
    const [next] = this.pending;
    const module = await this.module.catch(() => undefined);
    if (!next || next !== this.pending[0]) return;
    if (!module) return this.receive({ crash: "The compiler could not be loaded." });
    this.worker ??= this.start(module);
    this.worker.postMessage(next.request);
    if (this.patienceSeconds === undefined) return;
    const late = `The compiler gave no answer in ${this.patienceSeconds} seconds.`;
    this.timer = window.setTimeout(() => this.fail(late), this.patienceSeconds * 1000);
  }

  private start(module: WebAssembly.Module): Worker {
    const worker = new Worker("worker.js");
    worker.onmessage = ({ data }: MessageEvent<Report>) => {
      if (worker === this.worker) this.receive(data);
    };
    worker.onerror = () => {
      if (worker === this.worker) this.fail("The compiler could not be started.");
    };
    worker.postMessage(module);
    return worker;
  }

  private fail(crash: string): void {
    this.endWorker();
    this.receive({ crash });
  }

  private receive(report: Report): void {
    if ("writes" in report) return this.onWrites(report.writes);
    clearTimeout(this.timer);
    const answered = this.pending.shift();
    if ("answer" in report) answered?.resolve(report.answer);
    else answered?.reject(new Error(report.crash));
    void this.sendNext();
  }
}
