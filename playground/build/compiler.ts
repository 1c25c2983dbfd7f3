// Builds the compiler as WebAssembly. It is stored compressed, so that the download is small from
// any server.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { PLAYGROUND, REPOSITORY, SITE } from "./paths.ts";

const TARGET = "wasm32-unknown-unknown";
const crate = join(PLAYGROUND, "compiler");
const built = join(crate, "target");

const cargo = [join(REPOSITORY, ".ci", "cargo-for"), TARGET];
execFileSync("sh", [...cargo, "build", "--release", "--locked", "--target-dir", built], {
  cwd: crate,
  stdio: "inherit",
});
const module = readFileSync(join(built, TARGET, "release", "elab_playground.wasm"));
mkdirSync(SITE, { recursive: true });
writeFileSync(join(SITE, "compiler.wasm.gz"), gzipSync(module, { level: 9 }));
