"""Other workloads that load control must handle with the same settings.

The arguments are those of programs/workload.c. Its defaults are one process of the crowd.
"""

from dataclasses import dataclass, replace

from bench.efficiency import COLUMNS, FITTING, OVERLOADED, Comparison, Ideal, limited, linux_best
from bench.job import AMPLE_FRAMES, Job
from bench.runner import Runner, program
from bench.table import Table

LINUX_LIMIT = 1.25  # times the ideal time


@dataclass(frozen=True)
class Shape:
    name: str
    arguments: str
    least: float = OVERLOADED
    latency: int = 100
    on_linux: bool = False  # in the default run, which has time for only a few


SHAPES = [
    Shape("Mixed sizes", "pages=1400 + pages=1000 + count=2 pages=500 + count=2 pages=150",
          on_linux=True),
    Shape("Phase changes", "count=6 phases=3 writes=200000"),
    Shape("Sets that grow and shrink", "count=6 pages=200 alternate=768 phases=4"),
    Shape("Late arrivals", "count=2 writes=200000 + count=4 arrival=200 stagger=100"),
    Shape("Shared pages", "count=6 shared=768 pages=512", on_linux=True),
    Shape("Shared pages that fit", "count=8 shared=1024 pages=100", FITTING, on_linux=True),
    Shape("A sleeper", "bursts=4 writes=25000 nap=200 + count=5"),
    Shape("A large sleeper", "pages=1500 bursts=2 writes=50000 nap=1000 + count=3 writes=200000"),
    Shape("Frequent naps", "count=6 bursts=20 writes=5000 nap=2"),
    Shape("Parents that wait", "count=2 bursts=2 writes=50000 children=3"),
    Shape("Latency 1 ms", "count=6 writes=1000000", latency=1000),
    Shape("Latency 5 ms", "count=6 writes=5000000", latency=5000),
    Shape("Long runs", "count=8 writes=1000000"),
    Shape("Loops", "count=6 order=loop"),
    Shape("Slow touchers", "count=6 spin=40000 writes=10000"),
    Shape("Many small", "count=64 pages=64 writes=20000"),
    Shape("Room for only one", "count=4 pages=1300 writes=300000"),
    Shape("A tight fit", "count=3 pages=640", FITTING, on_linux=True),
    # This process faults whatever is done, so all that can be asked is that control does no harm.
    Shape("One larger than memory", "pages=2300 writes=20000 + count=3 pages=400", least=0),
]


def measure(runner: Runner) -> list[Table]:
    jobs = {
        shape: Job(program("workload"), shape.arguments, latency=shape.latency)
        for shape in SHAPES
        if runner.wants(shape.name)
    }
    roomy = {shape: replace(job, frames=AMPLE_FRAMES) for shape, job in jobs.items()}
    baselines = {shape: runner.pagelab(job) for shape, job in roomy.items()}
    ideals = {shape: Ideal.of(run.result()) for shape, run in baselines.items()}

    linux_jobs = {
        shape: limited(job, LINUX_LIMIT * ideals[shape].elapsed)
        for shape, job in jobs.items()
        if shape.on_linux or runner.linux_rows == "all"
    }
    on_linux = runner.linux([*linux_jobs.values(), *(roomy[shape] for shape in linux_jobs)])
    runs = {shape: Comparison.start(runner, job, ideals[shape]) for shape, job in jobs.items()}

    table = Table("Efficiency of other shapes", ["Shape", *COLUMNS])
    for shape, run in runs.items():
        peer = None
        if shape in linux_jobs:
            peer = linux_best(on_linux, linux_jobs[shape], roomy[shape])
        run.add_row(table, shape.name, peer, shape.least)
    return [table]
