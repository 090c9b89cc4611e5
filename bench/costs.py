"""What one fault or one fork costs, in guest instructions."""

from bench.job import AMPLE_FRAMES, FRAMES, BenchError, Job, Outcome
from bench.runner import Runner, program
from bench.table import NOTHING, Table, number, ratio

# Name, arguments, frames, and the most that PageLab may cost as a share of Linux.
ROWS = [
    ("First write to a page", "first-write pages=8192", AMPLE_FRAMES, 0.45),
    ("Copy-on-write fault", "copy-on-write pages=1024 rounds=8", AMPLE_FRAMES, 0.45),
    ("One page out and one in", f"rewrite pages={2 * FRAMES} rounds=4", FRAMES, 0.25),
    ("fork, exit and wait, 4 MiB", "fork pages=1024 rounds=32", AMPLE_FRAMES, 0.6),
    ("User-level fault", "user-fault pages=1024 rounds=4", AMPLE_FRAMES, 0.3),
]


def cost(job: Job, outcome: Outcome) -> float:
    """A rewrite that finds its page resident is no operation, nor is a page read in vain."""
    operations = outcome.report["operations"]
    if job.arguments.startswith("rewrite"):
        operations = min(operations, outcome.page_ins)
    if not operations:
        raise BenchError(f"nothing was paged by {job}")
    return outcome.report["elapsed"] / operations


def measure(runner: Runner) -> list[Table]:
    rows = [
        (name, Job(program("costs"), arguments, frames, latency=0), most)
        for name, arguments, frames, most in ROWS
        if runner.wants(name)
    ]
    on_linux = runner.linux([job for _, job, _ in rows])
    runs = [runner.pagelab(job) for _, job, _ in rows]

    columns = ["Operation", "PageLab", "Linux", "Its best setting", "Ratio"]
    table = Table("Cost in guest instructions", columns)
    for (name, job, most), run in zip(rows, runs):
        ours = cost(job, run.result())
        theirs, setting = min(
            ((cost(job, outcome), outcome.setting) for outcome in on_linux(job)),
            default=(None, NOTHING),
        )
        table.add(
            *(name, number(ours), number(theirs), setting, ratio(ours, theirs)),
            target=f"≤ {most} × Linux",
            met=None if theirs is None else ours <= most * theirs,
        )
    return [table]
