// A link that holds a program: `#v1=` and base64url of zlib of JSON.
//
// People keep these links, so every version must be read for ever. docs/playground.md has the
// format, and test/link.test.ts has links that must go on working. A change needs a new version.

import { parseProgram, type Program } from "./catalogue.ts";

/** A short link could otherwise unpack to gigabytes. */
const MAX_JSON_BYTES = 1 << 20;

/** Its message is for the user. */
export class LinkError extends Error {}

export function isLink(fragment: string): boolean {
  return /^v\d+=/.test(fragment);
}

/** The part of the link after `#`. */
export async function encodeLink(program: Program): Promise<string> {
  const { source, input, arguments: words } = program;
  const fields = { source, input: input || undefined, arguments: words || undefined };
  const json = new Blob([JSON.stringify(fields)]);
  if (json.size > MAX_JSON_BYTES) throw new LinkError("A link holds at most 1 MB of program.");
  const packed = new Response(json.stream().pipeThrough(new CompressionStream("deflate")));
  const bytes = new Uint8Array(await packed.arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `v1=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

export async function decodeLink(fragment: string): Promise<Program> {
  if (!fragment.startsWith("v1=")) {
    throw new LinkError("This link is from a later version of the playground.");
  }
  const json = await unpack(fragment.slice("v1=".length)).catch((error: unknown) => {
    if (error instanceof LinkError) throw error;
    return "";
  });
  const program = parseProgram(json);
  if (!program) throw new LinkError("This link is damaged. Perhaps only a part of it was copied.");
  return program;
}

async function unpack(base64url: string): Promise<string> {
  const binary = atob(base64url.replaceAll("-", "+").replaceAll("_", "/"));
  const packed = new Blob([Uint8Array.from(binary, (byte) => byte.charCodeAt(0))]);
  const reader = packed.stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let [json, size] = ["", 0];
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    size += chunk.value.length;
    if (size > MAX_JSON_BYTES) {
      await reader.cancel();
      throw new LinkError("This link holds more than 1 MB, which is the limit.");
    }
    json += decoder.decode(chunk.value, { stream: true });
  }
  return json + decoder.decode();
}
