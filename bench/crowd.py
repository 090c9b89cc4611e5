"""The crowd: from 1 to 16 equal processes, of which two fit in memory."""

from bench.efficiency import COLUMNS, FITTING, Comparison, Ideal, limited, linux_best
from bench.job import FRAMES, MS, Job
from bench.runner import Runner, program
from bench.table import Table

PAGES = 768
CROWDED = 0.9  # the least efficiency that meets the target, when they do not all fit
BY_TEXTBOOK = 0.85
COUNTS = range(1, 17)
LINUX_COUNTS = (1, 2, 3, 4, 6, 16)
LINUX_LIMIT = 2000 * MS  # or the ideal time, if that is longer


def crowd(count: int) -> Job:
    return Job(program("workload"), f"count={count} pages={PAGES} writes=100000 spin=2000")


def measure(runner: Runner) -> list[Table]:
    counts = [count for count in COUNTS if runner.wants(str(count))]
    if not counts:
        return []
    alone = runner.pagelab(crowd(1)).result()
    linux_jobs = {
        count: limited(crowd(count), max(LINUX_LIMIT, Ideal.of(alone, count).elapsed))
        for count in (1, *counts)
        if count in LINUX_COUNTS or runner.linux_rows == "all"
    }
    on_linux = runner.linux(list(linux_jobs.values()))
    runs = [Comparison.start(runner, crowd(count), Ideal.of(alone, count)) for count in counts]

    table = Table("Efficiency of the crowd", ["Processes", *COLUMNS])
    for count, run in zip(counts, runs):
        peer = None
        if count in linux_jobs:
            peer = linux_best(on_linux, linux_jobs[count], linux_jobs[1], count)
        least = FITTING if count * PAGES < FRAMES else CROWDED
        run.add_row(table, str(count), peer, least, BY_TEXTBOOK, must_collapse=count == COUNTS[-1])
    return [table]
