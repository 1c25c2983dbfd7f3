// Builds all of the site but the compiler.

import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { catalogue } from "./catalogue.ts";
import { DOCS, manualPages } from "./manual.ts";
import { PLAYGROUND, SITE } from "./paths.ts";

await build({
  absWorkingDir: PLAYGROUND,
  entryPoints: [
    { in: "src/main.ts", out: "main" },
    { in: "src/compiler/worker.ts", out: "worker" },
    { in: "src/styles/main.css", out: "main" },
    { in: "src/index.html", out: "index" },
    { in: "src/icon.svg", out: "icon" },
  ],
  loader: { ".html": "copy", ".svg": "copy" },
  define: { CATALOGUE: JSON.stringify(catalogue()) },
  bundle: true,
  minify: true,
  target: ["chrome123", "firefox121", "safari17.5"],
  outdir: SITE,
});

const manual = join(SITE, "manual");
mkdirSync(manual, { recursive: true });
for (const [name, page] of manualPages()) writeFileSync(join(manual, name), page);
for (const picture of readdirSync(DOCS).filter((name) => /\.(svg|png)$/.test(name))) {
  copyFileSync(join(DOCS, picture), join(manual, picture));
}
