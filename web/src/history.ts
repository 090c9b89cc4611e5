// The recent past, as rates. All times are the guest's, in seconds.

import type { Picture } from "./picture";

export const SPAN = 15; // that the curves show
const SMOOTHING = 0.4; // over which a rate is taken

interface Reading {
  time: number;
  idle: number;
  work: number;
  faults: number;
  swapIns: number;
  demand: number;
  faultsOf: Map<number, number>;
}

export interface Point {
  time: number;
  busy: number; // these two are shares of the time
  work: number;
  faults: number;
  swapIns: number;
}

export class History {
  readonly points: Point[] = [];
  readonly marks: { time: number; label: string }[] = [];
  private readonly readings: Reading[] = [];

  /** `work` is the time that the load has spent computing so far. */
  add({ counters, processes }: Picture, work: number): void {
    const time = counters.elapsed_ns / 1e9;
    const idle = counters.idle_ns / 1e9;
    const faultsOf = new Map(processes.map((process) => [process.pid, process.faults]));
    const { faults, swap_ins: swapIns, demand } = counters;
    const now = { time, idle, work, faults, swapIns, demand, faultsOf };
    this.readings.push(now);
    while ((this.readings[1]?.time ?? time) <= time - SMOOTHING) this.readings.shift();
    const then = this.readings[0] ?? now;
    if (then.time >= time) return;
    const rate = (key: "idle" | "work" | "faults" | "swapIns") =>
      (now[key] - then[key]) / (time - then.time);
    this.points.push({
      time,
      busy: 1 - rate("idle"),
      work: rate("work"),
      faults: rate("faults"),
      swapIns: rate("swapIns"),
    });
    for (const list of [this.points, this.marks])
      while ((list[0]?.time ?? time) < time - SPAN) list.shift();
  }

  /** Notes a change on the curves. Of those that come close together, the first gives the mark. */
  mark(label: string): void {
    const time = this.readings.at(-1)?.time ?? 0;
    const last = this.marks.at(-1);
    if (!last || time - last.time > SMOOTHING) this.marks.push({ time, label });
  }

  /** The least of late, which leaves out the peak when a process moves to a new locality. */
  lastingDemand(): number {
    return Math.min(...this.readings.map((reading) => reading.demand));
  }

  faultRate(pid: number): number {
    const [then, now] = [this.readings[0], this.readings.at(-1)];
    if (!then || !now || then.time >= now.time) return 0;
    return ((now.faultsOf.get(pid) ?? 0) - (then.faultsOf.get(pid) ?? 0)) / (now.time - then.time);
  }
}
