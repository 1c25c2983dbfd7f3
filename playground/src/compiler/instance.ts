// One instance of the WebAssembly module. `compiler/src/page.rs` is the other side.

import type { Request, Write } from "./protocol.ts";

interface Exports {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  respond(): void;
}

const CHANNELS = ["answer", "stdout", "stderr", "panic"] as const;

export class Instance {
  private readonly exports: Exports;
  /** A program that writes bytes may split a character between two writes. */
  private readonly decoders = CHANNELS.map(() => new TextDecoder("utf-8", { ignoreBOM: true }));
  private received = { answer: "", panic: "" };

  constructor(module: WebAssembly.Module, write: (write: Write) => void) {
    const receive = (index: number, start: number, length: number): void => {
      const bytes = new Uint8Array(this.exports.memory.buffer, start, length);
      const text = this.decoders[index]!.decode(bytes, { stream: true });
      const channel = CHANNELS[index]!;
      if (channel === "stdout" || channel === "stderr") write({ stream: channel, text });
      else this.received[channel] = text;
    };
    const instance = new WebAssembly.Instance(module, { page: { receive } });
    this.exports = instance.exports as unknown as Exports;
  }

  /** If this throws, the instance must not be used again. The message is for the user. */
  ask(request: Request): unknown {
    // Rust refuses the escape that JSON has for half a surrogate pair.
    const wellFormed = (_: string, value: unknown): unknown =>
      typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
    const bytes = new TextEncoder().encode(JSON.stringify(request, wellFormed));
    try {
      const start = this.exports.reserve(bytes.length);
      new Uint8Array(this.exports.memory.buffer, start, bytes.length).set(bytes);
      this.exports.respond();
    } catch (trap) {
      throw new Error(this.explain(trap));
    }
    return JSON.parse(this.received.answer);
  }

  private explain(trap: unknown): string {
    const { panic } = this.received;
    // Rust aborts without a panic only when an allocation fails.
    const isAbort = !panic && /unreachable/i.test(String(trap));
    if (isAbort || /capacity overflow|grown past/.test(panic)) {
      return "The program ran out of memory. The playground has 1 GB.";
    }
    if (panic) return `This is a fault in Elab, not in the program: ${panic}`;
    if (/call stack|recursion|out of bounds/i.test(String(trap))) {
      return "The program nests too deeply for the browser's stack. The command elab2rs has more.";
    }
    return `The compiler has stopped: ${trap}`;
  }
}
