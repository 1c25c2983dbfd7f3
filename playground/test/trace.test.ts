import assert from "node:assert/strict";
import { after, test } from "node:test";
import type { Locator } from "playwright-core";
import { startSession } from "./browser.ts";

const session = await startSession();
after(() => session.close());

/** The name of the box at whose left edge the arrow of a row ends. */
function boxReached(row: Locator): Promise<string | null | undefined> {
  return row.evaluate((row) => {
    const tip =
      row.getBoundingClientRect().left + parseFloat(getComputedStyle(row, "::after").left);
    let box = row.parentElement;
    while (box && Math.abs(box.getBoundingClientRect().left + box.clientLeft - tip) > 1) {
      box = box.parentElement;
    }
    return box?.querySelector(".label")?.textContent;
  });
}

test("handlers are nested boxes, and each arrow ends at the one that took its operation", () =>
  session.visit("", async (playground) => {
    await playground.run();
    const rows = playground.page.locator(".row[data-kind=perform]");
    assert.deepEqual(await playground.texts(".box .box > .row:first-child code"), ["both #2"]);
    assert.equal(await rows.count(), 7);
    for (const row of await rows.all()) {
      const isToss = (await row.textContent())?.startsWith("toss()");
      assert.equal(await boxReached(row), isToss ? "handleboth #2" : "handlecounter #1");
    }
  }));

test("an operation that is resumed after its `handle` has ended reaches the branch", () =>
  session.visit("tour/resuming-later-streams-and-threads", async (playground) => {
    await playground.run();
    const second = playground.page.locator(".row[data-kind=perform]").nth(1);
    assert.equal(await boxReached(second), "resume yield with()");
  }));

test("a search branches", () =>
  session.visit("", async (playground) => {
    await playground.run();
    assert.equal(await playground.page.locator(".fork > .branch > .fork > .branch").count(), 4);
    const outcomes = ["1:HH", "2:HT", "3:TH", "4:TT"].map((text) => `⇒ "${text}"`);
    assert.deepEqual(await playground.texts("#search-tree .outcome"), outcomes);
    await playground.page.locator("#search-tree .outcome").nth(2).click();
    const path = await playground.texts("#search-tree .answer.current text:not(.outcome)");
    assert.deepEqual(path, ["true", "false"]);
  }));

test("stepping highlights the source, until that is edited", () =>
  session.visit("", async (playground) => {
    const { page } = playground;
    await playground.run();
    for (let step = 0; step < 3; step++) await page.click("#step-on");
    assert.equal(await playground.text(".spotlight"), "toss");
    assert.equal(await playground.text(".spotlight-handler"), "handle[both]");
    assert.match(await playground.text("#caption"), /both #2 takes it. It is resumed 2 times/);
    await page.press("#boxes", "ArrowDown");
    assert.equal(await playground.text(".spotlight"), "resume(true)");
    for (let step = 0; step < 4; step++) await page.press("#boxes", "ArrowDown");
    assert.match(
      await playground.text("#caption"),
      /resumed with 1. The handler's state becomes 2/,
    );
    await page.press("#editor .cm-content", "Enter");
    await page.locator(".stale").waitFor();
    assert.equal(await playground.text(".spotlight"), "");
  }));

test("an operation inside `std` highlights the program's call", () =>
  session.visit("", async (playground) => {
    await playground.load('use std::io;\nfn main() { "🦀"; println("a"); println("b") }');
    await playground.run();
    await playground.page.locator(".row[data-kind=io]").last().click();
    assert.equal(await playground.text(".spotlight"), 'println("b")');
  }));

test("giving up and cleanup are steps too", () =>
  session.visit("", async (playground) => {
    await playground.load(`use std::io; effect Ask { ask() Int }
      let main = handle[handler { ask() { 0 } }] { defer print("closed "); ask() + 1 };`);
    assert.equal((await playground.run()).output, "closed 0\n");
    assert.equal(await playground.text(".row[data-kind='give up']"), "give up ask");
    await playground.page.click(".row[data-kind=defer]");
    assert.equal(await playground.text(".spotlight"), 'print("closed ")');
  }));

test("a trace that nests without end is cut off, and says so", () =>
  session.visit("", async (playground) => {
    await playground.load(`effect Coin { toss() Bool }
      fn go(n) { if n > 0 && toss() { go(n - 1) } else { 1 } }
      let main = handle[handler { toss() { resume(true) + resume(false) } }] go(5000);`);
    assert.equal((await playground.run()).output, "5001\n");
    assert.match(await playground.text(".cut-off"), /2,000 events/);
    await playground.page.press("#boxes", "End");
    assert.equal(await playground.text("#step-count"), "2000 / 2000");
  }));

test("the Rust is shown with what was fused, and follows the edits", () =>
  session.visit("", async (playground) => {
    const { page } = playground;
    await playground.run();
    await page.locator(".box .badge.fused").nth(1).waitFor();
    await page.click("#rust-tab");
    assert.deepEqual(await playground.texts("#fusion li code"), [
      "handle[counter]",
      "handle[both]",
    ]);
    await page.fill("#editor .cm-content", "let main = 40 + 2;");
    await page.locator("#rust-code", { hasText: /pub fn main.*42/ }).waitFor();
    assert.match(await playground.text("#fusion"), /no handlers/);
  }));
