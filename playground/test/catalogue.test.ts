// Every program that comes with the page gives the result that its marks state.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { catalogue, marks } from "../build/catalogue.ts";
import { readPage } from "../build/manual.ts";
import { SITE } from "../build/paths.ts";
import { programsOf, type Program } from "../src/catalogue.ts";
import { lessonFragment } from "../src/places.ts";
import { startSession, type Playground } from "./browser.ts";

const session = await startSession();
after(() => session.close());
const { welcome, lessons, examples } = catalogue();

async function checkResult(playground: Playground, { source }: Program): Promise<void> {
  const { status, output } = await playground.run();
  const [rejected] = marks(source, "rejected");
  if (rejected === undefined) {
    assert.equal(output, `${marks(source, ">").join("\n")}\n`);
    assert.match(status, /^Finished/);
    await playground.page
      .locator("#fusion", { hasText: /fused\.|no handlers/ })
      .waitFor({ state: "attached" });
  } else {
    assert.equal(status, "Does not compile");
    assert.match(output, new RegExp(`^error: .*${rejected}.*\n --> main.elab:\\d+:\\d+`));
  }
}

test("the first program", () => session.visit("", (it) => checkResult(it, welcome)));

test("the lessons hold every program of the tour", () => {
  const inTour = Array.from(readPage("tour.md").matchAll(/^```elab\n(.*?)^```/gms), (it) => it[1]);
  assert.ok(inTour.length > 10);
  assert.deepEqual(
    lessons.flatMap(programsOf).map(({ source }) => source),
    inTour,
  );
});

test("every lesson, reached by its buttons", (context) =>
  session.visit("tour", async (playground) => {
    const { page } = playground;
    for (const lesson of lessons) {
      await page.locator("#lesson h2", { hasText: lesson.title }).waitFor();
      for (const [index, program] of programsOf(lesson).entries()) {
        await context.test(lessonFragment(lesson, index), async () => {
          await page.locator(".card").nth(index).click();
          await page.locator(".card").nth(index).getByText("in the editor").waitFor();
          assert.equal(await playground.source(), program.source);
          await checkResult(playground, program);
        });
      }
      if (lesson !== lessons.at(-1)) await page.click("#lesson .next");
    }
  }));

test("every example, chosen from the menu", (context) =>
  session.visit("", async (playground) => {
    for (const { name, program } of examples) {
      await context.test(name, async () => {
        await playground.page.selectOption("#menu", { label: name });
        await playground.page.waitForFunction((name) => document.title.startsWith(name), name);
        await checkResult(playground, program);
      });
    }
  }));

test("the links of the lessons lead to pages and headings of the site", () => {
  const prose = lessons.flatMap(({ parts }) => parts.filter((part) => typeof part === "string"));
  const links = [...prose.join("").matchAll(/href="manual\/([^"#]+)(?:#([^"]+))?"/g)];
  assert.ok(links.length > 0);
  for (const [link, page = "", heading] of links) {
    assert.ok(readdirSync(join(SITE, "manual")).includes(page), link);
    const html = readFileSync(join(SITE, "manual", page), "utf8");
    assert.ok(heading === undefined || html.includes(`id="${heading}"`), link);
  }
});
