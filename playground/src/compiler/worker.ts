// A worker that is sent the compiled module, and then answers requests in order.

import { Instance } from "./instance.ts";
import type { Report, Request, Write } from "./protocol.ts";

/** So many writes are posted at once, since the program may hang straight after any of them. */
const PROMPT_WRITES = 5_000;
/** Later writes are gathered for this long, so that a flood of them leaves the page usable. */
const BATCH_MS = 50;

let module: WebAssembly.Module;
let instance: Instance | undefined;
let gathered: Write[] = [];
let [writes, lastPosted] = [0, 0];

function post(report: Report): void {
  self.postMessage(report);
}

function flush(): void {
  if (gathered.length > 0) post({ writes: gathered });
  [gathered, lastPosted] = [[], performance.now()];
}

function write({ stream, text }: Write): void {
  const last = gathered.at(-1);
  if (last?.stream === stream) last.text += text;
  else gathered.push({ stream, text });
  if (++writes <= PROMPT_WRITES || performance.now() - lastPosted > BATCH_MS) flush();
}

function respond(request: Request): Report {
  try {
    instance ??= new Instance(module, write);
    return { answer: instance.ask(request) };
  } catch (error) {
    instance = undefined;
    return { crash: (error as Error).message };
  } finally {
    flush();
  }
}

self.onmessage = ({ data }: MessageEvent<WebAssembly.Module | Request>) => {
  if (data instanceof WebAssembly.Module) module = data;
  else post(respond(data));
};
