"""How well victims are chosen: page-ins at equal frames, with read-ahead off."""

import random
from dataclasses import replace
from pathlib import Path

from bench import linux
from bench.job import Job, Outcome
from bench.runner import Runner, program
from bench.table import NOTHING, Table, number, ratio
from pagelab import build, engines

DEFAULT_POLICY = "enhanced-clock"
FRAMES, SORT_FRAMES, SORT_LINES = 512, 192, 20000
SORT_LIMIT = 0.4  # seconds; a few policies would fault for far longer
NO_READ_AHEAD = [setting for setting in linux.SETTINGS if setting.page_cluster == 0]

PATTERNS = {
    "Loop": "pages=640 order=loop writes=12800",
    "Hot and cold": "pages=1536 order=hot-cold hot=384 writes=80000",
    "Scan and hot set": "pages=2432 order=scan hot=384 writes=32000",
}


def policies() -> list[str]:
    """Those that can manage the whole system."""
    return sorted(policy["name"] for policy in engines.policies() if not policy["needs_future"])


def lines_to_sort() -> Path:
    generator = random.Random(1)
    path = build.FOLDER / "lines-to-sort"
    path.write_text("".join(f"{generator.getrandbits(128):032x}\n" for _ in range(SORT_LINES)))
    return path


def workloads(runner: Runner) -> dict[str, Job]:
    jobs = {
        name: Job(program("workload"), arguments, FRAMES, latency=0)
        for name, arguments in PATTERNS.items()
        if runner.wants(name)
    }
    if runner.wants("BusyBox sort"):
        busybox, lines = build.ensure("busybox") / "busybox", lines_to_sort()
        arguments = f"sort -o /dev/null {lines.name}"
        jobs["BusyBox sort"] = Job(busybox, arguments, SORT_FRAMES, latency=0, files=(lines,))
    return jobs


def for_pagelab(job: Job, policy: str) -> Job:
    if job.program.name == "busybox":
        arguments = f"{SORT_LIMIT} ./busybox {job.arguments}"
        files = (*job.files, job.program)
        job = replace(job, program=program("limit"), arguments=arguments, files=files)
    return job.with_options({"policy": policy})


def shown(outcome: Outcome) -> str:
    return "stopped" if outcome.report["stopped"] else number(outcome.page_ins)


def measure(runner: Runner) -> list[Table]:
    jobs, names = workloads(runner), policies()
    if not jobs:
        return []
    on_linux = runner.linux(list(jobs.values()), NO_READ_AHEAD)
    runs = {
        (workload, policy): runner.pagelab(for_pagelab(job, policy))
        for workload, job in jobs.items()
        for policy in names
    }
    outcomes = {key: run.result() for key, run in runs.items()}

    peers = ["Two lists", "MGLRU"]
    beside = Table("Page-ins beside Linux", ["Workload", *peers, DEFAULT_POLICY, "Ratio"])
    for workload, job in jobs.items():
        theirs = [outcome.page_ins for outcome in on_linux(job)]
        least, ours = min(theirs, default=None), outcomes[workload, DEFAULT_POLICY]
        beside.add(
            *(workload, *([number(count) for count in theirs] or [NOTHING] * len(peers))),
            *(shown(ours), ratio(ours.page_ins, least)),
            target="≤ Linux",
            met=None if least is None else ours.page_ins <= least and not ours.report["stopped"],
        )

    every = Table("Page-ins of every policy", ["Policy", *jobs])
    for policy in names:
        every.add(policy, *(shown(outcomes[workload, policy]) for workload in jobs))
    return [beside, every]
