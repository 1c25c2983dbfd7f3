import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateSync, inflateSync } from "node:zlib";
import type { Program } from "../src/catalogue.ts";
import { decodeLink, encodeLink } from "../src/link.ts";

/** People have links like these. Add to them, and never change one. */
const FROZEN: [string, Program][] = [
  [
    "v1=eJyrVirOLy1KTlWyUspJLVHITczMU7BVMFPQUjC3jslTqgUArAIJrw",
    { source: "let main = 6 * 7;\n", input: "", arguments: "" },
  ],
  [
    "v1=eJyrVirOLy1KTlWyUkrLU8hNzMzT0FSoVigoyswryclT1IhROrzyw_xlDQrVVva1YCJGSUehuCTFyioz38qqKDUxJT4nMy9VQxNJNLEovVhDU1OhNiZPSUcpM6-gtARofn5eakxeSXk-WBCopDQ3Na-kGCiRqJCkVAsA0gEupQ",
    {
      source: 'fn main() { println!("é🦀 {:?} {:?}", std::io::read_line(), std::io::args()) }\n',
      input: "one\ntwo\n",
      arguments: "a b",
    },
  ],
];

function linkOf(content: string | Buffer): string {
  return `v1=${deflateSync(content).toString("base64url")}`;
}

test("links of every version are read", async () => {
  for (const [link, program] of FROZEN) assert.deepEqual(await decodeLink(link), program);
});

test("a new link has the documented format", async () => {
  const [, program] = FROZEN[1]!;
  const link = await encodeLink(program);
  assert.match(link, /^v1=[\w-]+$/);
  const json = inflateSync(Buffer.from(link.slice(3), "base64url")).toString();
  assert.deepEqual(JSON.parse(json), program);
});

test("unknown fields are ignored, and line ends are made uniform", async () => {
  const program = await decodeLink(linkOf('{"source":"a\\r\\nb","colour":"red"}'));
  assert.deepEqual(program, { source: "a\nb", input: "", arguments: "" });
});

test("a link that is cut short anywhere is refused", async () => {
  const [link] = FROZEN[1]!;
  for (let length = "v1=".length; length < link.length; length++) {
    await assert.rejects(decodeLink(link.slice(0, length)), /damaged/, `at ${length}`);
  }
});

test("a link that holds something else is refused", async () => {
  const contents = ["", "null", "[]", '{"source":1}', '{"source":"","input":[]}', Buffer.of(0xff)];
  for (const link of [...contents.map(linkOf), "v1=%%%"]) {
    await assert.rejects(decodeLink(link), /damaged/);
  }
  await assert.rejects(decodeLink("v2=abc"), /later version/);
});

test("a link holds at most a megabyte", async () => {
  const program = { source: "a".repeat(1 << 20), input: "", arguments: "" };
  await assert.rejects(encodeLink(program), /1 MB/);
  await assert.rejects(decodeLink(linkOf(JSON.stringify(program))), /1 MB/);
});
