// Reads the text of `--explain-handlers`.

/** What became of one `handle`, `elab` or port. */
export interface Verdict {
  /** `file:line:column` */
  position: string;
  /** Present if the scope is in the program itself. */
  place?: { line: number; column: number };
  keyword: string;
  isFused: boolean;
  /** Why not, with any lines that follow. */
  reason: string;
}

export function verdicts(explanation: string): Verdict[] {
  const entries = explanation.matchAll(/^((\S+):(\d+):(\d+)): ([a-z, ]+): (.*(?:\n[ \t].*)*)/gm);
  return Array.from(entries, ([, position = "", file, line, column, keyword = "", text = ""]) => ({
    position,
    place: file === "main.elab" ? { line: Number(line), column: Number(column) } : undefined,
    keyword,
    isFused: text.startsWith("fused"),
    reason: text.replace(/^(not )?fused:? ?/, "").replace(/\n\s+/g, "\n"),
  }));
}
