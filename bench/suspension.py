"""Whether anyone starves: the longest suspension, in runs that outlast many turns."""

from bench.job import MS, Job
from bench.runner import Runner, program
from bench.table import Table, milliseconds

SHORTEST_TURN, TURN_IN_SWAPS = 200 * MS, 12

# Name, the pages of each process, and the writes of each.
ROWS = [
    ("Crowd of 6, 10 times as long", [768] * 6, 1_000_000),
    ("Crowd of 6, 30 times as long", [768] * 6, 3_000_000),
    ("One large among 4 small", [1900] + [450] * 4, 2_000_000),
]


def longest_wait(sizes: list[int], latency_us: int) -> int:
    """One turn of each of the others. The kernel's own bound, for any sizes, is looser."""
    turns = [max(SHORTEST_TURN, TURN_IN_SWAPS * 2 * pages * latency_us * 1000) for pages in sizes]
    return sum(turns) - min(turns)


def measure(runner: Runner) -> list[Table]:
    runs = []
    for name, sizes, writes in ROWS:
        if runner.wants(name):
            groups = " + ".join(f"pages={pages} writes={writes}" for pages in sizes)
            job = Job(program("workload"), groups)
            runs.append((name, longest_wait(sizes, job.latency), runner.pagelab(job)))

    table = Table("Longest suspension", ["Workload", "Whole run", "By the kernel", "As felt"])
    for name, bound, run in runs:
        outcome = run.result()
        counted, felt = outcome.stats["longest_suspension_ns"], outcome.report["longest_stall"]
        table.add(
            *(name, *map(milliseconds, (outcome.report["elapsed"], counted, felt))),
            target=f"≤ {milliseconds(bound)}",
            met=max(counted, felt) <= bound,
        )
    return [table]
