// What the page asks of the compiler, and what it answers. `compiler/src` is the other side.

/** The editor's answers have the forms of the Language Server Protocol. */
export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Diagnostic {
  range: Range;
  /** 1 is an error, and 2 a warning. */
  severity: number;
  message: string;
}

export interface TextEdit {
  range: Range;
  newText: string;
}

export interface Fix {
  title: string;
  diagnostics: Diagnostic[];
  edit: { changes: Record<string, TextEdit[]> };
}

export interface Checked {
  diagnostics: Diagnostic[];
  fixes: Fix[];
  highlights: { tokenTypes: string[]; tokens: { data: number[] } };
}

export interface Completion {
  label: string;
  kind: number;
  detail?: string;
  documentation?: string;
  textEdit: TextEdit;
}

/** Offsets in the source, in UTF-16 units. */
export interface Span {
  from: number;
  to: number;
}

/** Events are in the order in which they happened, and refer to earlier ones by index. */
export interface TraceEvent {
  kind:
    | "handle"
    | "for"
    | "port"
    | "perform"
    | "io"
    | "resume"
    | "next turn"
    | "return"
    | "end of for"
    | "elaborate"
    | "argument"
    | "give up"
    | "defer";
  /** A handler's name, a call, or a value. */
  label: string;
  /** What it goes to, or the code that it runs. */
  detail: string;
  /** Of a resumption: the next values of the handler's parameters, if it has any. */
  state: string | null;
  /** The value that came back from it. */
  result: string | null;
  parent: number | null;
  /** The handler that an operation or a value goes to, or the operation that is resumed or given up. */
  target: number | null;
  /** `file:line:column` */
  position: string;
  isInStd: boolean;
  /** Its code. For an event inside `std`, the program's call that led there. */
  range: Span | null;
}

export interface Rejected {
  kind: "rejected";
  report: string;
}

export type Ending =
  | Rejected
  | { kind: "library" }
  | { kind: "finished"; value: string | null }
  | { kind: "exited"; status: number }
  | { kind: "too deep"; position: string }
  | { kind: "failed"; report: string };

export interface Traced {
  kind: "traced";
  events: TraceEvent[];
  /** The limit at which the trace was cut off. */
  limit: "events" | "steps" | null;
}

export interface Compiled {
  kind: "compiled";
  rust: string;
  /** The text of `--explain-handlers`. */
  fusion: string;
}

export const LIMITS = { stackMegabytes: 128, events: 2_000, steps: 3_000_000 };

interface Invocation {
  input: string;
  arguments: string[];
  limits: typeof LIMITS;
}

/** For each kind of request: what it has besides the source, and its answer. */
export interface Exchanges {
  check: [object, Checked];
  hover: [Position, { contents: { value: string }; range: Range } | null];
  complete: [Position, Completion[]];
  format: [object, string | null];
  run: [Invocation, Ending];
  trace: [Invocation, Traced | Rejected];
  compile: [object, Compiled | Rejected];
}

export type Kind = keyof Exchanges;
export type Request<K extends Kind = Kind> = { kind: K; source: string } & Exchanges[K][0];
export type Answer<K extends Kind> = Exchanges[K][1];

export interface Write {
  stream: "stdout" | "stderr";
  text: string;
}

/** What a worker posts. Each request ends in one answer or one crash. */
export type Report = { answer: unknown } | { crash: string } | { writes: Write[] };
