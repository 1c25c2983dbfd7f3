// What the browser remembers. It may refuse, or be full, and the page works all the same.

import { isSame, parseProgram, type Program } from "./catalogue.ts";
import type { Place } from "./places.ts";

function attempt<T>(access: () => T): T | undefined {
  try {
    return access();
  } catch {
    return undefined;
  }
}

/** The edits of each place last as long as the tab, so that neither a reload nor the menu loses them. */
export function saveDraft(place: Place, program: Program): void {
  const key = `elab-draft:${place.fragment}`;
  attempt(() =>
    isSame(program, place.program)
      ? sessionStorage.removeItem(key)
      : sessionStorage.setItem(key, JSON.stringify(program)),
  );
}

export function loadDraft(place: Place): Program | undefined {
  return parseProgram(attempt(() => sessionStorage.getItem(`elab-draft:${place.fragment}`)) ?? "");
}

export function saveTheme(theme: string): void {
  attempt(() => localStorage.setItem("elab-theme", theme));
}

export function loadTheme(): string | undefined {
  return attempt(() => localStorage.getItem("elab-theme")) ?? undefined;
}
