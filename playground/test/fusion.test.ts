import assert from "node:assert/strict";
import { test } from "node:test";
import { verdicts } from "../src/fusion.ts";

test("a handler that is not fused has its reason, with the lines after it", () => {
  const [own, inStd, ...others] = verdicts(
    "main.elab:3:12: handle: not fused: it is unknown\n  help: name it\n" +
      "std/reader.elab:15:25: handle, elab: fused\n",
  );
  assert.deepEqual(own, {
    position: "main.elab:3:12",
    place: { line: 3, column: 12 },
    keyword: "handle",
    isFused: false,
    reason: "it is unknown\nhelp: name it",
  });
  assert.deepEqual([inStd?.isFused, inStd?.place, inStd?.reason], [true, undefined, ""]);
  assert.deepEqual(others, []);
});
