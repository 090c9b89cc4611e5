// The load: copies of user/job.c, of which five fit in memory and four fill the processor.

import type { Machine } from "./machine";

export const MOST_JOBS = 20;
const SHARE_OF_FRAMES = 200 / 1024;
const BURST_SECONDS = 0.001; // of work, for which a job prints one dot

export function jobPages(frames: number): number {
  return Math.round(frames * SHARE_OF_FRAMES);
}

export class Load {
  /** The time that the jobs have spent computing, in seconds. */
  work = 0;
  private readonly jobs: Promise<number>[] = []; // their pids
  private seed = 0;

  constructor(
    private readonly machine: Machine,
    private readonly complain: (text: string) => void,
  ) {}

  get size(): number {
    return this.jobs.length;
  }

  resize(size: number, frames: number): void {
    while (this.size < Math.min(size, MOST_JOBS)) this.add(jobPages(frames));
    for (const job of this.jobs.splice(Math.max(size, 0)))
      void job.then((pid) => this.machine.run(["sh", "-c", `kill -9 ${pid}`]));
  }

  private add(pages: number): void {
    const words = ["job", `pages=${pages}`, `seed=${++this.seed}`];
    const printed = (dots: string) => {
      this.work += dots.length * BURST_SECONDS;
    };
    const job: Promise<number> = new Promise((started) => {
      void this.machine.run(words, { started, printed }).then(({ errors }) => {
        if (!this.jobs.includes(job)) return;
        this.jobs.splice(this.jobs.indexOf(job), 1);
        this.complain(errors || "A job of the load was killed.");
      });
    });
    this.jobs.push(job);
  }
}
