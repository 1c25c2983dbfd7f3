// Connects the parts of the page.

import { isSame, type Catalogue, type Program } from "./catalogue.ts";
import { notify, setUpTabs, setUpTheme } from "./chrome.ts";
import { Compiler, loadModule } from "./compiler/client.ts";
import { byId } from "./dom.ts";
import { Editor } from "./editor/editor.ts";
import { Guide } from "./guide.ts";
import { encodeLink } from "./link.ts";
import { Output } from "./output.ts";
import { findPlace, welcome, type Place } from "./places.ts";
import { Runner } from "./runner.ts";
import { RustView } from "./rust.ts";
import { loadDraft, saveDraft } from "./storage.ts";
import { TraceView } from "./trace/view.ts";

/** The build puts it in. */
declare const CATALOGUE: Catalogue;

const PATIENCE_SECONDS = 30;
const COMPILE_DELAY_MS = 500;

// The editor, the run and the back end each have a worker, so that none waits for another.
const module = loadModule();
const checker = new Compiler(module, PATIENCE_SECONDS);
const editor = new Editor(byId("editor"), checker, () => queueMicrotask(noteEdit));
const [output, trace] = [new Output(), new TraceView(editor)];
const runner = new Runner(new Compiler(module), output, trace);
const rust = new RustView(new Compiler(module, PATIENCE_SECONDS), editor);
const guide = new Guide(CATALOGUE);
const [input, words] = [byId<HTMLTextAreaElement>("input"), byId<HTMLInputElement>("arguments")];

let place: Place = welcome(CATALOGUE);
let isLoaded = false;
let compileTimer: number | undefined;

function program(): Program {
  return { source: editor.source, input: input.value, arguments: words.value };
}

function noteEdit(): void {
  saveDraft(place, program());
  byId("reset").hidden = isSame(program(), place.program);
  trace.refresh();
  clearTimeout(compileTimer);
  compileTimer = window.setTimeout(showRustIfVisible, COMPILE_DELAY_MS);
}

function showRustIfVisible(): void {
  if (!byId("rust").hidden) void rust.show(editor.source);
}

function sayReady(): void {
  if (isLoaded) output.say("idle", "Ready");
}

function enter(next: Place): void {
  place = next;
  document.title = place.title;
  guide.show(place);
}

/** Opens what the address names. It runs nothing. */
async function navigate(): Promise<void> {
  const fragment = location.hash.slice(1);
  const found = await findPlace(fragment, CATALOGUE).catch((error: Error) => error);
  if (fragment !== location.hash.slice(1)) return;
  notify(found instanceof Error ? found.message : "");
  enter(found instanceof Error ? welcome(CATALOGUE) : found);
  const opened = loadDraft(place) ?? place.program;
  editor.open(opened.source);
  [input.value, words.value] = [opened.input, opened.arguments];
  byId<HTMLDetailsElement>("invocation").open = Boolean(opened.input || opened.arguments);
  runner.clear();
  sayReady();
  noteEdit();
}

async function run(): Promise<void> {
  const { source } = program();
  // On a narrow screen the output lies below the editor.
  byId("output").scrollIntoView({ block: "nearest" });
  await runner.run(program());
  if (source === editor.source) trace.showFusion(await rust.show(source), source);
}

async function format(): Promise<void> {
  const { source } = program();
  const formatted = await checker.ask({ kind: "format", source });
  if (formatted === null) return output.say("bad", "Not formatted: there is a syntax error");
  if (source === editor.source && formatted !== source) editor.rewrite(formatted);
  output.say("good", "Formatted");
}

function reset(): void {
  [input.value, words.value] = [place.program.input, place.program.arguments];
  editor.rewrite(place.program.source);
  byId("run").focus();
  noteEdit();
}

async function share(): Promise<void> {
  const fragment = await encodeLink(program());
  if (fragment !== place.fragment) history.pushState(null, "", `#${fragment}`);
  enter(await findPlace(fragment, CATALOGUE));
  noteEdit();
  try {
    await navigator.clipboard.writeText(location.href);
    output.say("good", "Link copied. It holds the whole program.");
  } catch {
    output.say("good", "The link is in the address bar.");
  }
}

function reportingFailure(action: () => Promise<void>): () => void {
  return () => void action().catch((error: Error) => output.say("bad", error.message));
}

function shortcut(event: KeyboardEvent): (() => Promise<void>) | undefined {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) return run;
  return event.code === "KeyF" && event.shiftKey && event.altKey ? format : undefined;
}

setUpTheme();
setUpTabs(() => {
  showRustIfVisible();
  rust.skipPreamble();
});
input.oninput = words.oninput = noteEdit;
byId("run").onclick = reportingFailure(run);
byId("format").onclick = reportingFailure(format);
byId("share").onclick = reportingFailure(share);
byId("reset").onclick = reset;
window.addEventListener("hashchange", () => void navigate());
// These keys are taken before the editor sees them. Escape is left to it first.
window.addEventListener(
  "keydown",
  (event) => {
    const action = shortcut(event);
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    reportingFailure(action)();
  },
  { capture: true },
);
window.addEventListener("keydown", ({ key, defaultPrevented }) => {
  if (key === "Escape" && !defaultPrevented) runner.stop();
});

void navigate();
module.then(
  () => {
    isLoaded = true;
    if (byId("status").className === "") sayReady();
  },
  (error: Error) => output.say("bad", `The compiler could not be loaded: ${error.message}`),
);
