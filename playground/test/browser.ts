// A headless Chromium on the built site, and what the tests do with its pages.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type BrowserContextOptions, type Page } from "playwright-core";
import { serve } from "../build/server.ts";
import { encodeLink } from "../src/link.ts";

const TIMEOUT_MS = 90_000;

function findChromium(): string {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const folders = (process.env.PATH ?? "").split(delimiter);
  const paths = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM ?? paths.find(existsSync);
  assert.ok(found, "the tests need Chromium: put it on PATH, or name it in CHROMIUM");
  return found;
}

export class Playground {
  constructor(readonly page: Page) {}

  /** Goes to another place of the page, as a link within it would. */
  async go(fragment: string): Promise<void> {
    await this.page.evaluate((fragment) => {
      document.getElementById("status")!.textContent = "";
      location.hash = fragment;
    }, fragment);
    await this.waitForStatus(/^Ready/);
  }

  async load(source: string, input = "", words = ""): Promise<void> {
    await this.go(await encodeLink({ source, input, arguments: words }));
  }

  async waitForStatus(wanted: RegExp): Promise<string> {
    await this.page.locator("#status").filter({ hasText: wanted }).waitFor();
    return this.text("#status");
  }

  /** Runs the program to its end. */
  async run(): Promise<{ status: string; output: string }> {
    await this.page.click("#run");
    await this.page.locator("#stop:disabled").waitFor();
    return { status: await this.text("#status"), output: await this.text("#output") };
  }

  async text(selector: string): Promise<string> {
    return (await this.texts(selector)).join("");
  }

  texts(selector: string): Promise<string[]> {
    return this.page.locator(selector).allTextContents();
  }

  /** Of a program that is short enough for the editor to draw all of it. */
  async source(): Promise<string> {
    return (await this.texts("#editor .cm-line")).join("\n");
  }
}

export interface Session {
  /** Fails if the page throws, or asks for anything that is not one of the site's files. */
  visit(
    fragment: string,
    work: (playground: Playground) => Promise<void>,
    options?: BrowserContextOptions,
  ): Promise<void>;
  close(): Promise<void>;
}

export async function startSession(): Promise<Session> {
  const executablePath = findChromium();
  const server = await serve();
  const browser = await chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-quic"],
  });
  return {
    async visit(fragment, work, options) {
      const context = await browser.newContext({
        viewport: { width: 1440, height: 860 },
        ...options,
      });
      const faults: string[] = [];
      context.setDefaultTimeout(TIMEOUT_MS);
      context.on("weberror", (fault) => faults.push(String(fault.error())));
      context.on("console", (line) => line.type() === "error" && faults.push(line.text()));
      await context.route(
        (url) => !url.href.startsWith(server.url),
        (route) => {
          faults.push(`a request for ${route.request().url()}`);
          return route.abort();
        },
      );
      try {
        const playground = new Playground(await context.newPage());
        await playground.page.goto(`${server.url}#${fragment}`);
        await playground.waitForStatus(/^Ready/);
        await work(playground);
        assert.deepEqual(faults, []);
      } finally {
        await context.close();
      }
    },
    async close() {
      await browser.close();
      await server.close();
    },
  };
}
