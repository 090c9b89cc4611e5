// The state of the machine at one moment, as kernel/monitor/picture.c sends it.

export interface Picture {
  counters: Counters;
  options: Record<string, string>;
  policies: { name: string; needs_future: number }[];
  processes: Process[];
  frames: string[];
  details: Record<number, Detail>;
}

/** Those that the page uses. lib/abi.h explains them all. */
export interface Counters {
  elapsed_ns: number;
  idle_ns: number;
  faults: number;
  swap_ins: number;
  frames: number;
  free_frames: number;
  pooled_frames: number;
  demand: number;
}

export interface Process {
  pid: number;
  name: string;
  state: string;
  resident: number;
  working_set: number;
  faults: number;
}

export interface Detail {
  address: number;
  mappings: Mapping[];
  mapping_count: number;
}

export interface Mapping {
  pid: number;
  address: number;
  entry: number;
  region: string;
}

export interface Frame {
  pid: number; // 0 if no process maps it
  used: boolean;
  referenced: boolean;
  dirty: boolean;
  pooled: boolean;
  busy: boolean;
  hand: boolean;
  pinned: boolean;
}

export function parseFrame(text: string): Frame {
  return {
    pid: Number.parseInt(text, 10),
    used: text.includes("u"),
    referenced: text.includes("r"),
    dirty: text.includes("d"),
    pooled: text.includes("p"),
    busy: text.includes("b"),
    hand: text.includes("h"),
    pinned: text.includes("l"),
  };
}
