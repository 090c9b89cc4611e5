"""What sampling makes of each policy: its page-ins on a program, beside its own exact replay."""

import re
from concurrent.futures import Future
from dataclasses import dataclass
from functools import cache

from bench.job import MS, SECONDS_PER_JOB, BenchError, Job
from bench.runner import Runner, program
from bench.table import Table, ratio
from pagelab import engines, machine

TOLERANCE = 0.15
OWN_PAGES = 3  # the program's code and stack, which are not in its reference string
TIMES = ("tick", "window", "tau")  # parameters in ms on a program, and in references in a replay


@dataclass(frozen=True)
class Case:
    name: str
    frames: int
    arguments: str


FIXED = [
    Case("Hot first", 140, "order=hot-cold pages=384 hot=96 refs=4000 fill=up"),
    Case("Hot last", 140, "order=hot-cold pages=384 hot=96 refs=4000 fill=down"),
    Case("Scan", 140, "order=scan pages=500 hot=90 refs=3000 fill=down"),
    Case("Loop", 140, "order=loop pages=180 refs=1200 fill=up"),
    Case("Phases", 140, "order=phases pages=300 hot=160 refs=3000 fill=on-use"),
    # Other sizes, seeds and speeds.
    Case("Small", 60, "order=hot-cold pages=150 hot=45 refs=3000 fill=on-use seed=7 spin=20000"),
    Case("Large", 420, "order=hot-cold pages=900 hot=330 refs=9000 fill=down seed=8 spin=250"),
    Case("Fast scan", 250, "order=scan pages=700 hot=120 refs=3000 fill=up seed=9 spin=0"),
    Case("Slow phases", 300, "order=phases pages=560 hot=320 refs=5000 fill=down spin=10000"),
]
# A variable policy chooses its own frames. These have ample memory, and are slow enough for pages
# to leave under both ws and pff.
VARIABLE = [
    Case("Hot and cold", 1024, "order=hot-cold pages=100 hot=8 refs=800 fill=on-use spin=4000000"),
    Case("Scan", 1024, "order=scan pages=60 hot=4 refs=400 fill=on-use spin=10000000"),
    Case("Other", 1024, "order=hot-cold pages=40 hot=5 refs=1200 fill=on-use seed=7 spin=2500000"),
]


def boot(job: Job) -> machine.Result:
    result = machine.run([job.program, *job.arguments.split()], options=job.boot_options(),
                         timeout=SECONDS_PER_JOB)
    if result.status:
        raise BenchError(f"status {result.status} from ./pagelab run {job}")
    return result


@cache
def references_of(case: Case) -> str:
    return boot(Job(program("pattern"), f"{case.arguments} print=1")).stdout.decode()


def in_references(policy: engines.Json, references_per_ms: float) -> str:
    """The policy's SPEC, with each time turned into the references that the program makes in it."""
    times = [param for param in policy["parameters"] if param["name"] in TIMES]
    return str(policy["name"]) + "".join(
        f":{param['name']}={max(1, round(param['default'] * references_per_ms))}"
        for param in times)


@dataclass(frozen=True)
class Comparison:
    sampled: int
    exact: int
    has_note: bool

    @property
    def is_close(self) -> bool:
        return self.exact > 0 and abs(self.sampled - self.exact) <= TOLERANCE * self.exact

    def __str__(self) -> str:
        return ratio(self.sampled, self.exact)


def compare(policy: engines.Json, case: Case, options: dict[str, str]) -> Comparison:
    """Page-ins are the faults on pages that have been in memory before."""
    options = {"daemon": "off", **options, "policy": policy["name"]}  # a replay has no free pool
    result = boot(Job(program("pattern"), case.arguments, case.frames, latency=0, options=options))
    string = references_of(case)
    pages = string.split()
    spec = in_references(policy, len(pages) * MS / result.stats["elapsed_ns"])
    frames = None if policy["variable"] else case.frames - OWN_PAGES
    faults = engines.replay(spec, frames, engines.References(string))["faults"]
    has_note = re.search(rb"\bpolicy=", result.stderr) is not None
    return Comparison(result.stats["swap_ins"], faults - len(set(pages)), has_note)


def table_of(title: str, cases: list[Case], rows: dict[str, list[Future[Comparison]]]) -> Table:
    table = Table(title, ["Policy", *(case.name for case in cases), "Note"])
    for name, runs in rows.items():
        row = [run.result() for run in runs]
        noted = all(each.has_note for each in row)
        table.add(name, *map(str, row), "yes" if noted else "no",
                  target=f"± {TOLERANCE:.0%}, or a note",
                  met=noted or all(each.is_close for each in row))
    return table


def measure(runner: Runner) -> list[Table]:
    policies = [policy for policy in engines.policies()
                if not policy["needs_future"] and runner.wants(policy["name"])]
    tables = []
    for kind, cases in [("fixed", FIXED), ("variable", VARIABLE)]:
        rows = {
            policy["name"]: [runner.pool.submit(compare, policy, case, dict(runner.options))
                             for case in cases]
            for policy in policies if policy["variable"] == (kind == "variable")
        }
        tables.append(table_of(f"Page-ins over those of the exact replay, {kind} allocation",
                               cases, rows))
    return tables
