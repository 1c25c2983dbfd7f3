import assert from "node:assert/strict";
import { after, test } from "node:test";
import { startSession } from "./browser.ts";

const session = await startSession();
after(() => session.close());

test("an error is underlined as it is typed, and its fix mends it", () =>
  session.visit("", async (playground) => {
    const { page } = playground;
    await playground.load('let length = 3;\nlet main = ("é🦀", length);');
    await page.click("#editor .cm-content");
    for (const key of ["Control+End", "ArrowLeft", "ArrowLeft", "h"])
      await page.keyboard.press(key);
    await page.hover(".cm-lintRange-error");
    assert.equal(await playground.text(".cm-lintRange-error"), "lengthh");
    await page.locator(".cm-diagnostic", { hasText: "unknown name lengthh" }).waitFor();
    await page.click(".cm-diagnosticAction");
    await page.locator(".cm-lintRange-error").waitFor({ state: "detached" });
    assert.equal((await playground.run()).output, '("é🦀", 3)\n');
  }));

test("hover gives a type with its effects, by mouse and by keyboard", () =>
  session.visit("", async (playground) => {
    const { page } = playground;
    await page.locator("#editor").getByText("side", { exact: true }).first().hover();
    await page.locator(".description", { hasText: /^side: fn\(\) <Coin.*> String$/ }).waitFor();
    await page.locator("#editor").getByText("game", { exact: true }).first().click();
    await page.mouse.move(0, 0);
    await page.keyboard.press("Control+i");
    await page.locator(".description", { hasText: /^game: .*Coin, Count/ }).waitFor();
  }));

test("completion offers names and methods", () =>
  session.visit("", async (playground) => {
    const { page } = playground;
    await playground.load('let greeting = "hi";\nlet main = ;');
    await page.click("#editor .cm-content");
    for (const key of ["Control+End", "ArrowLeft"]) await page.keyboard.press(key);
    for (const [typed, offered] of [
      ["greet", "greeting"],
      [".to_upp", "to_uppercase"],
    ] as const) {
      await page.keyboard.type(typed);
      await page.locator(".cm-completionLabel", { hasText: offered }).click();
    }
    await page.keyboard.type("(");
    assert.equal((await playground.run()).output, '"HI"\n');
  }));

test("the highlighting tells operations, keywords, strings and comments apart", () =>
  session.visit("", async (playground) => {
    await playground.load(
      'effect E { op() Int } /* a /* b */ c */\nfn f() { op(); r#"x"y"#.len() }',
    );
    await playground.page.locator(".syntax-operation").first().waitFor();
    assert.deepEqual(await playground.texts("#editor .syntax-operation"), ["op", "op"]);
    assert.deepEqual(await playground.texts("#editor .syntax-keyword"), ["effect", "fn"]);
    assert.equal(await playground.text("#editor .syntax-string"), 'r#"x"y"#');
    assert.equal(await playground.text("#editor .syntax-comment"), "/* a /* b */ c */");
  }));

test("formatting can be undone, and leaves a syntax error alone", () =>
  session.visit("", async (playground) => {
    const { page } = playground;
    await playground.load("let   main=1+2 ;");
    await page.click("#format");
    await playground.waitForStatus(/^Formatted/);
    assert.equal(await playground.source(), "let main = 1 + 2;\n");
    await page.press("#editor .cm-content", "Control+z");
    assert.equal(await playground.source(), "let   main=1+2 ;");
    await playground.load("let   main = (");
    await page.keyboard.press("Shift+Alt+F");
    await playground.waitForStatus(/syntax error/);
    assert.equal(await playground.source(), "let   main = (");
  }));

test("edits outlast the menu and a reload, until they are reset", () =>
  session.visit("tour", async (playground) => {
    const { page } = playground;
    const original = await playground.source();
    await page.fill("#editor .cm-content", "let main = 5;");
    await page.locator("#reset").waitFor();
    await playground.go("example/sudoku");
    await playground.go("tour");
    await page.reload();
    await playground.waitForStatus(/^Ready/);
    assert.equal((await playground.run()).output, "5\n");
    await page.click("#reset");
    assert.equal(await playground.source(), original);
  }));
