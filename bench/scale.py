"""Whether a fault costs more in a larger system, and how much memory the kernel's records take."""

from dataclasses import dataclass

from bench.costs import cost
from bench.job import Job
from bench.runner import Runner, program
from bench.table import Table, number, percent, ratio

MOST_GROWTH, MOST_BOOKKEEPING = 1.3, 0.03
PAGE_SIZE = 4096


@dataclass(frozen=True)
class System:
    frames: int
    processes: int = 1

    def job(self, arguments: str, pages: int) -> Job:
        arguments += f" pages={pages} processes={self.processes}"
        # The swap area holds every page, with a little to spare for stacks.
        swap = f"{(pages + 4 * self.processes + 64) * PAGE_SIZE // 1024}K"
        return Job(program("costs"), arguments, self.frames, latency=0, options={"swap": swap})

    def first_write(self) -> Job:
        return self.job("first-write", self.frames * 3 // 4)

    def out_and_in(self) -> Job:
        return self.job(f"rewrite rounds={4 if self.frames < 10_000 else 1}", self.frames * 2)

    def __str__(self) -> str:
        return f"{self.frames:,} frames, {self.processes} process{'es' * (self.processes > 1)}"


PAIRS = [
    ("1,000 to 100,000 frames", System(1000), System(100_000)),
    ("2 to 200 processes", System(25_000, 2), System(25_000, 200)),
]
FAULTS = [("First write", System.first_write), ("Out and in", System.out_and_in)]


def measure(runner: Runner) -> list[Table]:
    pairs = [pair for pair in PAIRS if runner.wants(pair[0])]
    systems = [system for _, *both in pairs for system in both]
    runs = {
        (system, fault): runner.pagelab(job_of(system))
        for system in sorted(systems, key=lambda system: -system.frames)  # the longest first
        for fault, job_of in FAULTS
    }

    growth = Table("Cost of a fault as the system grows", ["Fault", "Small", "Large", "Ratio"])
    for name, *both in pairs:
        for fault, job_of in FAULTS:
            small, large = (cost(job_of(system), runs[system, fault].result()) for system in both)
            growth.add(
                *(f"{fault}, {name}", number(small), number(large), ratio(large, small)),
                target=f"≤ {MOST_GROWTH}",
                met=large <= MOST_GROWTH * small,
            )

    columns = ["System", "Peak KiB", "Of the frames", "Of frames and swap"]
    records = Table("Kernel bookkeeping", columns)
    for system in systems:
        stats = runs[system, "Out and in"].result().stats
        pages = stats["kernel_peak_bytes"] / PAGE_SIZE
        share = pages / (stats["frames"] + stats["swap_slots"])
        records.add(
            *(str(system), number(stats["kernel_peak_bytes"] / 1024)),
            *(percent(pages / stats["frames"]), percent(share)),
            target=f"< {MOST_BOOKKEEPING:.0%}",
            met=share < MOST_BOOKKEEPING,
        )
    return [growth, records]
