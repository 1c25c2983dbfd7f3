// The parts of the page that know nothing of programs: tabs, the theme and notices.

import { byId } from "./dom.ts";
import { loadTheme, saveTheme } from "./storage.ts";

export function setUpTabs(onChange: () => void): void {
  const tabs = [...document.querySelectorAll<HTMLElement>("[role=tab]")];
  const select = (chosen: HTMLElement): void => {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", String(tab === chosen));
      tab.tabIndex = tab === chosen ? 0 : -1;
      byId(tab.getAttribute("aria-controls")!).hidden = tab !== chosen;
    }
    chosen.focus();
    onChange();
  };
  for (const [index, tab] of tabs.entries()) {
    tab.onclick = () => select(tab);
    tab.onkeydown = ({ key }) => {
      if (key === "ArrowLeft") select(tabs.at(index - 1)!);
      if (key === "ArrowRight") select(tabs[(index + 1) % tabs.length]!);
    };
  }
}

/** The theme is the system's until the user chooses one. */
export function setUpTheme(): void {
  const { dataset } = document.documentElement;
  dataset.theme = loadTheme() ?? "";
  byId("theme").onclick = () => {
    const isSystemDark = matchMedia("(prefers-color-scheme: dark)").matches;
    const isDark = dataset.theme ? dataset.theme === "dark" : isSystemDark;
    dataset.theme = isDark ? "light" : "dark";
    saveTheme(dataset.theme);
  };
}

/** A problem that stays in view until the user goes elsewhere. An empty message removes it. */
export function notify(message: string): void {
  byId("notice").textContent = message;
  byId("notice").hidden = !message;
}
