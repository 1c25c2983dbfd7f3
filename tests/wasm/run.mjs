// @ts-check
// Runs generated programs and the macro's output on wasm32-unknown-unknown: node run.mjs ELAB2RS

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";

const HERE = fileURLToPath(new URL(".", import.meta.url));
const PROGRAMS = join(HERE, "..", "programs");
const TARGET = "wasm32-unknown-unknown";
const BUILT = join(HERE, "target", TARGET, "release");
/** The programs of these folders also go through the macro. */
const THROUGH_THE_MACRO = /^(cleanup|effects|literature)\b/;
/** Some programs recurse millions of calls deep. Both the module's stack and Node's are this large. */
const STACK_MB = 1000;

/** @typedef {{ name: string, code: string, args: string, output: string, fails?: string }} Case */

/** @type {(text: string, mark: string) => string[]} */
function marks(text, mark) {
  return Array.from(text.matchAll(RegExp(`^ *#${mark}(?: (.*))?$`, "gm")), (it) => it[1] ?? "");
}

/** @type {(...words: string[]) => void} */
function cargo(command, ...words) {
  const options = ["--release", "--locked", "--target-dir", join(HERE, "target"), ...words];
  const script = join(HERE, "..", "..", ".ci", "cargo-for");
  execFileSync("sh", [script, TARGET, command, ...options], { cwd: HERE, stdio: "inherit" });
}

/** @type {(elab2rs: string) => { cases: Case[], leftOut: string[] }} */
function translate(elab2rs) {
  const [cases, leftOut] = [/** @type {Case[]} */ ([]), /** @type {string[]} */ ([])];
  const names = readdirSync(PROGRAMS, { recursive: true, encoding: "utf8" }).sort();
  for (const name of names.filter((name) => name.endsWith(".elab"))) {
    const file = join(PROGRAMS, name);
    const text = readFileSync(file, "utf8");
    const [fails] = marks(text, "fails");
    const output = marks(text, ">").reduce((all, line) => `${all}${line}\n`, "");
    if (marks(text, "rejected").length > 0 || (!output && fails === undefined)) continue;
    const code = execFileSync(elab2rs, [file], {
      encoding: "utf8",
      maxBuffer: 1 << 28,
      stdio: "pipe",
    });
    if (/builtin::real_(?!print\b|args\b)/.test(code)) {
      leftOut.push(name);
      continue;
    }
    const expected = { args: marks(text, "args").join(" "), output, fails };
    cases.push({ name, code, ...expected });
    if (THROUGH_THE_MACRO.test(name)) {
      const code = `elab::include_elab!(${JSON.stringify(join("..", "programs", name))});`;
      cases.push({ name: `${name}, through the macro`, code, ...expected });
    }
  }
  return { cases, leftOut };
}

/** @type {(cases: Case[]) => WebAssembly.Module} */
function buildPrograms(cases) {
  const modules = cases.map(({ code }, index) => `mod program${index} {\n${code}\n}\n`);
  const entries = cases.map(
    ({ args }, index) => `(program${index}::main, ${JSON.stringify(args)})`,
  );
  const list = `const PROGRAMS: &[(fn(), &str)] = &[${entries.join(", ")}];\n`;
  mkdirSync(join(HERE, "target", "programs"), { recursive: true });
  writeFileSync(join(HERE, "target", "programs", "all.rs"), modules.join("") + list);
  cargo("rustc", "--example", "programs", "--", `-Clink-arg=-zstack-size=${STACK_MB << 20}`);
  return new WebAssembly.Module(readFileSync(join(BUILT, "examples", "programs.wasm")));
}

/** @type {(module: WebAssembly.Module, index: number, expected: Case) => Promise<void>} */
async function checkProgram(module, index, { output, fails }) {
  const worker = new Worker(join(HERE, "worker.mjs"), {
    workerData: { module, index },
    resourceLimits: { stackSizeMb: STACK_MB },
  });
  const [ended] = await once(worker, "message");
  if (fails === undefined) assert.equal(ended.error, undefined);
  else assert.ok(ended.error?.includes(fails) && /\.elab:\d+:\d+/.test(ended.error), ended.error);
  assert.equal(ended.output, output);
}

/** Gives how deep a small function can recurse with the default stacks. @type {() => number} */
function checkHost() {
  cargo("build", "--lib");
  const module = new WebAssembly.Module(readFileSync(join(BUILT, "elab_on_wasm.wasm")));
  /** @type {(name: string, ...operands: number[]) => number} */
  const call = (name, ...operands) => {
    const exported = /** @type {Function} */ (new WebAssembly.Instance(module).exports[name]);
    return Number(exported(...operands.map(BigInt)));
  };
  assert.equal(call("expression", 32), 42);
  assert.equal(call("handled_by_a_trait"), 7);
  assert.equal(call("resumed_twice"), 321);
  assert.equal(call("first_fibonacci_above", 100), 144);
  assert.equal(call("tail_recurse", 10_000_000), 0);
  assert.equal(call("recurse", 5_000), 5_000);
  assert.throws(() => call("recurse", 10_000_000), /call stack|out of bounds/);
  for (let depth = 6_000; ; depth += 1_000) {
    try {
      call("recurse", depth);
    } catch {
      return depth - 1_000;
    }
  }
}

const depth = checkHost();
console.log(`The host's calls work. A small function recurses ${depth} calls deep.`);

const { cases, leftOut } = translate(resolve(process.argv[2] ?? "target/debug/elab2rs"));
const module = buildPrograms(cases);
let failures = 0;
for (const [index, expected] of cases.entries()) {
  await checkProgram(module, index, expected).catch((error) => {
    failures++;
    console.log(`${expected.name}: ${error.message}`);
  });
}
const throughMacro = cases.filter(({ name }) => name.endsWith("macro")).length;
console.log(`${cases.length - throughMacro} programs, and ${throughMacro} again through the macro`);
console.log(`${failures} failed; ${leftOut.length} need input or files, and were left out`);
process.exit(failures > 0 || cases.length === 0 ? 1 : 0);
