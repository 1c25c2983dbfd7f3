import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { SITE } from "../build/paths.ts";
import { encodeLink } from "../src/link.ts";
import { startSession } from "./browser.ts";

const session = await startSession();
after(() => session.close());

test("the download is under 2 MB compressed", (context) => {
  const files = readdirSync(SITE).filter((name) => name !== "manual");
  const sizes = files.map((name) => gzipSync(readFileSync(join(SITE, name))).length);
  const total = sizes.reduce((sum, size) => sum + size);
  context.diagnostic(`${total} bytes`);
  assert.ok(files.includes("compiler.wasm.gz") && total < 2_000_000, `it is ${total} bytes`);
});

test("a shared link holds the program and its input, and runs nothing until asked", async () => {
  let link = "";
  const share = { permissions: ["clipboard-read", "clipboard-write"] };
  await session.visit(
    "",
    async (playground) => {
      const { page } = playground;
      await playground.load("", "é\n", "x");
      await page.fill(
        "#editor .cm-content",
        'use std::io; fn main() { print!("{:?}", (read_all(), args())) }',
      );
      await page.click("#share");
      await playground.waitForStatus(/^Link copied/);
      link = await page.evaluate(() => navigator.clipboard.readText());
      assert.equal(link, page.url());
    },
    share,
  );
  await session.visit(new URL(link).hash.slice(1), async (playground) => {
    // Once the editor has had its answer, only the editor's worker exists.
    await playground.page.locator("#editor").getByText("read_all").hover();
    await playground.page.locator(".description").waitFor();
    assert.equal(playground.page.workers().length, 1);
    assert.deepEqual(await playground.texts("#status, #output, .row"), ["Ready", ""]);
    assert.equal((await playground.run()).output, '("é\\n", ["x"])');
  });
});

test("a damaged link says so", () =>
  session.visit("v1=eJyrVirOLy1K", async (playground) => {
    assert.match(await playground.text("#notice"), /damaged/);
    await playground.go("tour");
    assert.ok(await playground.page.isHidden("#notice"));
  }));

test("markup in a program, its input or its output stays text", async () => {
  const markup = "<u>x</u>";
  const source = `use std::io;
    /// ${markup}
    effect Say { say(String) String }
    let both = handler { say(text) { resume(text) ++ resume(text) } };
    fn main() { print(handle[both] say("${markup}")); eprint(read_all()); panic!("${markup}") }`;
  await session.visit(
    await encodeLink({ source, input: markup, arguments: markup }),
    async (playground) => {
      const { page } = playground;
      assert.ok(
        (await playground.run()).output.startsWith(`${markup.repeat(3)}\nerror: ${markup}`),
      );
      await page.locator(".row[data-kind=perform]").click();
      await page.locator("#editor").getByText("Say", { exact: true }).hover();
      for (const pane of ["#boxes", "#search-tree", "#caption", ".description"]) {
        await page.locator(pane, { hasText: markup }).waitFor();
      }
      assert.equal(await page.locator("u").count(), 0);
    },
  );
});

test("the keyboard reaches every control, and the editor does not trap it", () =>
  session.visit("", async (playground) => {
    const { page } = playground;
    await page.keyboard.press("Control+Enter");
    await playground.waitForStatus(/^Finished/);
    const reached = new Set<string>();
    for (let press = 0; press < 24; press++) {
      await page.keyboard.press("Tab");
      reached.add(await page.evaluate(() => document.activeElement?.closest("[id]")?.id ?? ""));
    }
    const controls =
      "menu theme run format share editor invocation output trace-tab boxes step-on step";
    assert.deepEqual(
      controls.split(" ").filter((id) => !reached.has(id)),
      [],
    );
    await page.press("#trace-tab", "ArrowRight");
    assert.ok(await page.isVisible("#rust"));
    await playground.load("fn main() { loop {} }");
    await page.press("#editor .cm-content", "Control+Enter");
    await page.keyboard.press("Escape");
    await playground.waitForStatus(/^Stopped/);
    assert.equal(await playground.source(), "fn main() { loop {} }");
  }));

test("on a phone nothing is wider than the screen, and a step shows its line", () =>
  session.visit(
    "tour/resuming-twice-search",
    async (playground) => {
      const { page } = playground;
      await playground.run();
      await page.locator(".row[data-kind=perform] .label").first().tap();
      assert.equal(await page.locator("#excerpt mark").innerText(), "toss");
      await page.press("#editor .cm-content", "Enter");
      const tooWide = await page.evaluate(() =>
        [...document.querySelectorAll(".pane, button, select")]
          .filter((it) => it.getBoundingClientRect().right > 320 - 8)
          .map((it) => it.id),
      );
      assert.deepEqual(tooWide, []);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
    },
    { viewport: { width: 320, height: 640 }, isMobile: true, hasTouch: true },
  ));

test("the theme follows the system until one is chosen", () =>
  session.visit(
    "",
    async ({ page }) => {
      const isDark = (): Promise<boolean> =>
        page.evaluate(
          () => parseInt(getComputedStyle(document.body).backgroundColor.slice(4)) < 128,
        );
      assert.ok(await isDark());
      await page.click("#theme");
      await page.reload();
      assert.ok(!(await isDark()));
    },
    { colorScheme: "dark" },
  ));
