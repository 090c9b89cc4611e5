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

function guidance(taken: number, frames: number): string {
  const need = (jobs: number) => count(jobs * jobPages(frames));
  const sentences = [
    `See thrashing begin and be cured: first start four jobs that need ${need(1)} pages each, ` +
      `in ${count(frames)} frames of memory, with load control off.`,
    `Four jobs need ${need(4)} pages, which fit, so most of the time goes to useful work: ` +
      "now add four more.",
    `Eight jobs need ${need(8)} pages, so they take one another's frames, wait for swap and do ` +
      "almost no work: that is thrashing, and load control is the cure.",
    "Load control suspends some jobs so that the others fit, and lets them take turns: " +
      "now try the switches below, or click a frame.",
  ];
  return sentences[taken] ?? "";
}

export class Tour {
  private taken = 0;

  constructor(private readonly session: () => Session) {
    STEPS.forEach(({ jobs, control }, index) => {
      onClick(`step-${index + 1}`, () => {
        if (!session().picture) return;
        void session().set("load-control", control);
        session().setJobs(jobs);
        this.taken = index + 1;
        this.show();
      });
    });
  }

  reset(): void {
    this.taken = 0;
  }

  show(): void {
    const { picture, load } = this.session();
    if (!picture) return;
    if (load.size === 0) this.reset();
    setText("guidance", guidance(this.taken, picture.counters.frames));
    STEPS.forEach((_, index) => {
      const state = index < this.taken ? "done" : index === this.taken ? "primary" : "";
      byId(`step-${index + 1}`, HTMLElement).className = state;
    });
  }
}
