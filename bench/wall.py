"""How long the host takes over a run that pages. Waiting for swap should cost it nothing."""

import functools
import statistics
import time
from collections.abc import Callable
from dataclasses import replace

from bench import linux
from bench.job import FRAMES, SECONDS_PER_JOB, BenchError, Job
from bench.runner import Runner, program
from bench.table import NOTHING, Table, ratio
from pagelab import build, machine

RUNS = 3
MOST_RATIO = 1.5
INPUT_BYTES = 300_000


def seconds(*actions: Callable[[], object]) -> list[float]:
    """The median of each. They take turns, so that a busy spell of the host slows them alike."""
    times: list[list[float]] = [[] for _ in actions]
    for _ in range(RUNS):
        for action, taken in zip(actions, times):
            start = time.monotonic()
            action()
            taken.append(time.monotonic() - start)
    return [statistics.median(taken) for taken in times]


def boot(argv: list[str], options: dict[str, str], files: dict[str, bytes]) -> None:
    result = machine.run(argv, options=options, files=files, timeout=SECONDS_PER_JOB)
    if result.status:
        raise BenchError(f"status {result.status} from {argv}\n{result.stderr.decode()}")


def waiting(runner: Runner) -> Table:
    busybox = build.ensure("busybox") / "busybox"
    files = {"input": busybox.read_bytes()[:INPUT_BYTES]}
    rows = [
        ("A loop over twice the frames", "256", ["loop", "pages=512", "refs=40000", "work=0"]),
        ("BusyBox bzip2 in 128 frames", "128", [str(busybox), "bzip2", "-c", "input"]),
    ]
    table = Table("Wall time of a run that pages, in seconds",
                  ["Workload", "latency=100", "latency=0", "Ratio"])
    for name, frames, argv in rows:
        if runner.wants(name):
            slow, fast = seconds(*(
                functools.partial(boot, argv, {**runner.options, "frames": frames, "latency": us},
                                  files) for us in ("100", "0")))
            table.add(name, f"{slow:.2f}", f"{fast:.2f}", ratio(slow, fast),
                      target=f"≤ {MOST_RATIO}", met=slow <= MOST_RATIO * fast)
    return table


def beside_linux(runner: Runner) -> Table:
    """Each system's boot is left out, by taking away a run that pages nothing."""
    name = "Rewriting twice the frames"
    table = Table("Wall time beside Linux, in seconds", ["Workload", "PageLab", "Linux", "Ratio"])
    if not runner.wants(name):
        return table
    job = Job(program("costs"), f"rewrite pages={2 * FRAMES} rounds=10")
    jobs = [job, replace(job, arguments="rewrite pages=1 rounds=1")]
    whole, empty = seconds(*(functools.partial(runner.boot, each) for each in jobs))
    ours, theirs = whole - empty, None
    if runner.linux_rows != "no":
        build.ensure("busybox", f"{linux.PACKAGE}.fetched")
        whole, empty = seconds(*(functools.partial(linux.run, [(each, linux.SETTINGS[0])])
                                 for each in jobs))
        theirs = whole - empty
    table.add(name, f"{ours:.2f}", f"{theirs:.2f}" if theirs else NOTHING, ratio(ours, theirs))
    return table


def measure(runner: Runner) -> list[Table]:
    return [waiting(runner), beside_linux(runner)]
