"""What a region costs to map, touch and unmap, when there are few and when there are many."""

from bench.costs import cost
from bench.job import AMPLE_FRAMES, Job
from bench.linux import SETTINGS
from bench.runner import Runner, program
from bench.table import Table, number, ratio

FEW, MANY = 200, 20_000
MOST_GROWTH, MOST_OF_LINUX = 1.5, 0.5
ROWS = [("At fixed addresses", "fixed-regions"), ("Placed by the kernel", "placed-regions")]


def job(kind: str, regions: int) -> Job:
    arguments = f"{kind} pages={regions} rounds={MANY // regions}"
    return Job(program("costs"), arguments, AMPLE_FRAMES, latency=0)


def measure(runner: Runner) -> list[Table]:
    rows = [(name, job(kind, FEW), job(kind, MANY)) for name, kind in ROWS if runner.wants(name)]
    # Nothing is swapped, so page-cluster makes no difference.
    settings = [setting for setting in SETTINGS if setting.page_cluster == 0]
    on_linux = runner.linux([each for _, *both in rows for each in both], settings)
    runs = [[runner.pagelab(each) for each in both] for _, *both in rows]

    columns = ["Regions", "PageLab", "Linux", "Ratio", f"Against {FEW}"]
    table = Table("Guest instructions for each region", columns)
    for (name, *jobs), both in zip(rows, runs):
        costs = [cost(each, run.result()) for each, run in zip(jobs, both)]
        for regions, each, ours in zip((FEW, MANY), jobs, costs):
            theirs = min((cost(each, outcome) for outcome in on_linux(each)), default=None)
            met = None if theirs is None else ours < MOST_OF_LINUX * theirs
            table.add(
                *(f"{name}, {regions:,}", number(ours), number(theirs), ratio(ours, theirs)),
                ratio(ours, costs[0]),
                target=f"< {MOST_OF_LINUX} × Linux" + f", ≤ {MOST_GROWTH}" * (regions == MANY),
                met=met if ours <= MOST_GROWTH * costs[0] else False,
            )
    return [table]
