// @ts-check
// Runs one program of the module in a new instance, on a thread with a large stack.

import { parentPort, workerData } from "node:worker_threads";

/** @type {{ output: string, error?: string }} */
const ended = { output: "" };

/** @type {(start: number, length: number) => string} */
function text(start, length) {
  const { buffer } = /** @type {WebAssembly.Memory} */ (exports.memory);
  return Buffer.from(buffer, start >>> 0, length).toString();
}

/** @type {Record<string, (start: number, length: number) => unknown>} */
const test = {
  print: (start, length) => (ended.output += text(start, length)),
  report_panic: (start, length) => (ended.error = text(start, length)),
};
const { exports } = new WebAssembly.Instance(workerData.module, { test });
try {
  /** @type {Function} */ (exports.run)(workerData.index);
} catch (trap) {
  ended.error ??= String(trap);
}
parentPort?.postMessage(ended);
