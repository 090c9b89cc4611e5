// Each process keeps one colour for its life. The nine are Paul Tol's "muted" scheme, which was
// made for colour-blind readers. Everything else about a frame is told by its shape.

import type { Process } from "./picture";

// biome-ignore format: a table
const SCHEME = ["#999933", "#332288", "#88ccee", "#cc6677", "#117733", "#ddcc77", "#882255",
                "#44aa99", "#aa4499"];
export const INK = "#1c2330";
export const NOBODY = "#8a909b";
export const FAINT = "#e3e6eb";

export class Colours {
  private readonly ofPid = new Map<number, string>();

  /** A new process gets the colour that the fewest others have. */
  update(processes: Process[]): void {
    const alive = new Set(processes.map((process) => process.pid));
    for (const pid of this.ofPid.keys()) if (!alive.has(pid)) this.ofPid.delete(pid);
    const uses = (colour: string) => [...this.ofPid.values()].filter((c) => c === colour).length;
    for (const pid of alive)
      if (!this.ofPid.has(pid))
        this.ofPid.set(
          pid,
          SCHEME.reduce((best, colour) => (uses(colour) < uses(best) ? colour : best)),
        );
  }

  of(pid: number): string {
    return this.ofPid.get(pid) ?? NOBODY;
  }
}
