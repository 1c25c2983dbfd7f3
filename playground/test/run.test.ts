import assert from "node:assert/strict";
import { after, test } from "node:test";
import { startSession, type Playground } from "./browser.ts";

const session = await startSession();
after(() => session.close());

async function checkUsable(playground: Playground): Promise<void> {
  await playground.page.fill("#editor .cm-content", "let main = 6 * 7;");
  assert.equal((await playground.run()).output, "42\n");
}

test("a program has input, arguments, standard error and an exit status", () =>
  session.visit("", async (playground) => {
    const source = `use std::io;
      fn main() { println!("{:?} {:?}", read_line(), args()); eprint(read_all()); exit(3) }`;
    await playground.load(source);
    await playground.page.click("#invocation summary");
    await playground.page.fill("#input", "één\ntwo");
    await playground.page.fill("#arguments", " a  b");
    const output = 'Just("één") ["a", "b"]\ntwo\n';
    assert.deepEqual(await playground.run(), { status: "Exited with 3", output });
    assert.equal(await playground.text("#output .stderr"), "two\n");
  }));

test("a program that never ends shows its output, says so, and can be stopped", () =>
  session.visit("", async (playground) => {
    const { page } = playground;
    await playground.load('fn main() { println!("started"); loop {} }');
    await page.click("#run");
    await playground.waitForStatus(/may never end/);
    await page.locator("#output", { hasText: "started" }).waitFor();
    await page.fill("#editor .cm-content", "let main = missing;");
    await page.locator(".cm-lintRange-error").waitFor();
    await page.click("#stop");
    await playground.waitForStatus(/^Stopped/);
    await checkUsable(playground);
  }));

const nested = `let main = ${"(1 + ".repeat(4_900)}1${")".repeat(4_900)};`;

for (const [name, source, report] of [
  ["endless recursion", "fn f(n) { 1 + f(n) }\nlet main = f(0);", /too deep.*\n --> main.elab:1:/],
  ["endless output", 'fn main() { loop { println!("again") } }', /more than 200,000 characters/],
  ["endless allocation", 'fn f(s) { f(s ++ s) }\nlet main: Int = f("x");', /out of memory/],
  ["a run-time error", "let main = 1 / 0;", /^error: division by zero\n --> main.elab:1:14/],
  ["a call of Rust", "extern fn f(Float) Float = f64::sqrt;\nlet main = f(4.0);", /cannot run `f`/],
  ["a library", "pub fn f() { 1 }", /no `main`/],
  ["a module in another file", "mod other;\nlet main = 1;", /no such file/],
  ["source that nests too deeply", nested, /nests too deeply/],
] as const) {
  test(`${name} is reported, and the page goes on working`, () =>
    session.visit("", async (playground) => {
      await playground.load(source);
      await playground.run();
      assert.match(await playground.text("#output .report"), report);
      await checkUsable(playground);
    }));
}

test("recursion may be far deeper than the browser's own", () =>
  session.visit("", async (playground) => {
    await playground.load(
      "fn f(n) { if n == 0 { 0 } else { 1 + f(n - 1) } }\nlet main = f(500000);",
    );
    assert.equal((await playground.run()).output, "500000\n");
  }));
