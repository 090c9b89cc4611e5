// The tabs of the left half. The arrow keys move between them.

import { byId } from "./dom";

export type Tab = "terminal" | "replay" | "files" | "boot";
const TABS: Tab[] = ["terminal", "replay", "files", "boot"];

export function showTab(chosen: Tab): void {
  for (const name of TABS) {
    const tab = byId(`${name}-tab`, HTMLElement);
    tab.setAttribute("aria-selected", `${name === chosen}`);
    tab.tabIndex = name === chosen ? 0 : -1;
    byId(`${name}-panel`, HTMLElement).hidden = name !== chosen;
  }
}

export function connectTabs(): void {
  TABS.forEach((name, index) => {
    const tab = byId(`${name}-tab`, HTMLElement);
    tab.onclick = () => showTab(name);
    tab.onkeydown = ({ key }) => {
      const step = key === "ArrowRight" ? 1 : key === "ArrowLeft" ? -1 : 0;
      const next = TABS.at((index + step) % TABS.length) ?? name;
      if (next === name) return;
      showTab(next);
      byId(`${next}-tab`, HTMLElement).focus();
    };
  });
  showTab("terminal");
}
