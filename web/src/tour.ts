// Three clicks that cause thrashing and cure it, with a sentence before each and after the last.

import { FITTING_JOBS } from "./controls";
import { byId, count, onClick, setText } from "./dom";
import { jobPages } from "./load";
import type { Session } from "./session";

const STEPS = [
  { jobs: FITTING_JOBS, control: "off" },
  { jobs: 2 * FITTING_JOBS, control: "off" },
  { jobs: 2 * FITTING_JOBS, control: "on" },
];

const COLLAPSED = 0.2; // the share of useful work below which the second step has had its effect

function guidance(taken: number, hasCollapsed: boolean, frames: number): string {
  const need = (jobs: number) => count(jobs * jobPages(frames));
  const sentences = [
    `See thrashing begin and be cured. First start four jobs that need ${need(1)} pages each, ` +
      `in ${count(frames)} frames, with load control off.`,
    `Four jobs need ${need(4)} pages. These fit, so watch useful work rise, and then add four more.`,
    hasCollapsed
      ? "This is thrashing: the jobs wait for swap and do almost no work. Now turn load control on."
      : `Eight jobs need ${need(8)} pages, which do not fit. Watch useful work fall as they take ` +
        "one another's frames.",
    "Load control suspends some jobs so that the others fit, and lets them take turns. " +
      "Now try the switches below, or click a frame.",
  ];
  return sentences[taken] ?? "";
}

export class Tour {
  private taken = 0;
  private hasCollapsed = false;

  constructor(private readonly session: () => Session) {
    STEPS.forEach(({ jobs, control }, index) => {
      onClick(`step-${index + 1}`, () => {
        if (!session().picture) return;
        void session().set("load-control", control);
        session().setJobs(jobs);
        this.taken = index + 1;
        this.hasCollapsed = false;
        this.show();
      });
    });
  }

  show(): void {
    const { picture, load, history } = this.session();
    if (!picture) return;
    if (load.size === 0) this.taken = 0;
    const now = history.points.at(-1);
    this.hasCollapsed ||= !!now && now.work < COLLAPSED && now.swapIns > 0;
    const next = this.taken === 2 && !this.hasCollapsed ? undefined : this.taken;
    setText("guidance", guidance(this.taken, this.hasCollapsed, picture.counters.frames));
    STEPS.forEach((_, index) => {
      const state = index < this.taken ? "done" : index === next ? "primary" : "";
      byId(`step-${index + 1}`, HTMLElement).className = state;
    });
  }
}
