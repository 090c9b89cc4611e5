"""The kernel's working-set estimate, on workloads that keep using a known number of pages."""

from bench.job import Job
from bench.runner import Runner, program
from bench.table import Table, number, percent

WORST_ERROR = 0.15

# Name, arguments, the true size (less a few pages of code and stack), and boot options.
ROWS: list[tuple[str, str, int, dict[str, str]]] = [
    ("Small loop", "pages=100 order=loop", 100, {}),
    ("Random", "pages=768", 768, {}),
    ("After shrinking from 1,500", "pages=1500 alternate=300 phases=2", 300, {}),
    ("After growing from 300", "pages=300 alternate=1500 phases=2", 1500, {}),
    ("Half shared, 4 processes", "count=4 pages=300 shared=300", 600, {}),
    ("In a crowd of 6", "count=6 pages=768", 768, {}),
    ("Thrashing, control off", "count=4 pages=768 writes=15000", 768, {"load-control": "off"}),
    ("Larger than memory", "pages=3000 order=loop writes=12000", 3000, {}),
]


def measure(runner: Runner) -> list[Table]:
    workload = program("workload")
    runs = [
        (name, size, runner.pagelab(Job(workload, f"{arguments} estimate=1", options=options)))
        for name, arguments, size, options in ROWS
        if runner.wants(name)
    ]
    columns = ["Workload", "True size", "Lowest", "Highest", "Worst error"]
    table = Table("Working-set estimate, in pages", columns)
    for name, size, run in runs:
        report = run.result().report
        lowest, highest = report["lowest_estimate"], report["highest_estimate"]
        error = max(size - lowest, highest - size) / size
        table.add(
            *(name, number(size), number(lowest), number(highest), percent(error)),
            target=f"≤ {WORST_ERROR:.0%}",
            met=error <= WORST_ERROR,
        )
    return [table]
