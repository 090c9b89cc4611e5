"""The wall time and memory of `pagelab replay` and `sweep`, from the command to its answer."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from bench.job import BenchError
from bench.runner import Runner
from bench.table import NOTHING, Table, number, ratio
from pagelab import build, engines

TEXTBOOK = "7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1"
GCC_TRACE = build.ROOT.parent / "shared/traces/gcc.trace.gz"
MOST_HOST_MIB = 100
MOST_GROWTH = 11  # "about ten times", for ten times the references
MOST_FRAME_GROWTH = 10  # for a hundred times the frames; a pass over them would give 100
MOST_SWEEP_COST = 5  # of 256 sizes of lru and opt, in replays
LEAST_SHARE_OF_CORES = 0.7  # of the speed-up that so many cores could give, up to four

# A child starts with its parent's peak memory as its own, so a small Python stands in between.
MEASURE_PEAK = ("import resource, subprocess, sys; status = subprocess.call(sys.argv[1:]); "
                "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss); sys.exit(status)")


class Timing(NamedTuple):
    seconds: float
    faults: int


def command(engine: str, policy: str, frames: int, words: Sequence[str]) -> list[str]:
    return [str(build.ROOT / "pagelab"), "replay", "--json", f"--engine={engine}",
            f"--policy={policy}", f"--frames={frames}", *words]


def output_of(words: Sequence[str]) -> str:
    result = subprocess.run(words, capture_output=True, text=True)
    if result.returncode:
        raise BenchError(f"status {result.returncode} from {' '.join(words)}\n{result.stderr}")
    return result.stdout


def timed(words: Sequence[str], runs: int = 3) -> Timing:
    """The median run."""
    timings = []
    for _ in range(runs):
        start = time.monotonic()
        faults = json.loads(output_of(words))["faults"]
        timings.append(Timing(time.monotonic() - start, faults))
    return sorted(timings)[runs // 2]


def peak_mib(words: Sequence[str]) -> float:
    """Of the largest process that the command starts."""
    return int(output_of([sys.executable, "-c", MEASURE_PEAK, *words]).split()[-1]) / 1024


def answers(runner: Runner) -> Table:
    table = Table("Replay, wall time with reading", ["Input", "Faults", "Seconds", "Peak MiB"])
    gcc = ["--trace", str(GCC_TRACE)]
    for name, engine, frames, words, most in [
        ("Textbook string, lru, 4 frames, kernel", "kernel", 4, [TEXTBOOK], 1),
        ("gcc.trace.gz, lru, 32 frames, kernel", "kernel", 32, gcc, 20),
        ("gcc.trace.gz, lru, 32 frames, host", "host", 32, gcc, 0.3),
    ]:
        if not runner.wants(name):
            continue
        target = f"< {most} s" + (f", {MOST_HOST_MIB} MiB" if engine == "host" else "")
        if words == gcc and not GCC_TRACE.exists():
            table.add(name, "no trace", NOTHING, NOTHING, target=target)
            continue
        run = command(engine, "lru", frames, words)
        timing = timed(run, 1 if most > 1 else 5)
        peak = peak_mib(run) if engine == "host" else None
        table.add(name, number(timing.faults), f"{timing.seconds:.2f}", number(peak), target=target,
                  met=timing.seconds < most and (peak or 0) < MOST_HOST_MIB)
    return table


def add_growth(table: Table, name: str, small: float, large: float, most: int) -> None:
    table.add(name, f"{small:.2f}", f"{large:.2f}", ratio(large, small), target=f"≤ {most}",
              met=large <= most * small)


def seconds_for_length(engine: str, policy: str, length: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        trace = Path(folder) / "trace"
        words = engines.host_output(["replay", f"--random={length}", "--pages=40", "--writes=20"])
        trace.write_bytes(words.replace(b" ", b"\n"))
        run = command(engine, policy, 32, ["--trace", str(trace)])
        return timed(run, 3 if engine == "host" else 1).seconds


def seconds_for_frames(policy: str, frames: int) -> float:
    words = ["--random=1000000", f"--pages={2 * frames}", "--writes=20"]
    return timed(command("host", policy, frames, words), 1).seconds


def growth(runner: Runner) -> Table:
    table = Table("Replay, seconds as the input grows", ["Growth", "Small", "Large", "Ratio"])
    for engine, policy, length in [("host", "lru", 10**6), ("host", "opt", 10**6),
                                   ("kernel", "lru", 10**5)]:
        name = f"{length:,} references to ten times that, {policy}, {engine}"
        if runner.wants(name):
            small, large = (seconds_for_length(engine, policy, n) for n in (length, 10 * length))
            add_growth(table, name, small, large, MOST_GROWTH)
    if runner.wants("100 to 10,000 frames, host"):
        times = {policy["name"]: [seconds_for_frames(policy["name"], n) for n in (100, 10_000)]
                 for policy in engines.policies() if not policy["variable"]}
        worst = max(times, key=lambda name: times[name][1] / times[name][0])
        add_growth(table, f"100 to 10,000 frames, the worst policy ({worst}), host",
                   times[worst][0], times[worst][1], MOST_FRAME_GROWTH)
    return table


def seconds_of(words: Sequence[str], cores: set[int] | None = None) -> float:
    """The median of three runs, perhaps on only some of the cores."""
    pinned = ["taskset", "--cpu-list", ",".join(map(str, cores))] if cores else []
    times = []
    for _ in range(3):
        start = time.monotonic()
        output_of([*pinned, *words])
        times.append(time.monotonic() - start)
    return sorted(times)[1]


def sweep_command(policy: str, frames: str, words: Sequence[str]) -> list[str]:
    return [str(build.ROOT / "pagelab"), "sweep", "--csv", f"--policy={policy}",
            f"--frames={frames}", *words]


def sweeps(runner: Runner) -> Table:
    table = Table("Sweeps, seconds", ["Against", "That", "The sweep", "Ratio"])
    scattered = ["--random=1000000", "--pages=600", "--writes=20"]  # no locality: deep stacks
    can_pin = build.find_command("taskset") is not None
    cores = sorted(os.sched_getaffinity(0))[:4] if can_pin else []
    for source, words in [("gcc.trace.gz", ["--trace", str(GCC_TRACE)]), ("random", scattered)]:
        name = f"One replay: lru and opt with 1 to 256 frames, on one core, {source}"
        if runner.wants(name) and (words == scattered or GCC_TRACE.exists()):
            one, every = (seconds_of(run, set(cores[:1])) for run in (
                command("host", "lru", 32, words), sweep_command("lru", "1-256", words)))
            add_growth(table, name, one, every, MOST_SWEEP_COST)
    name = f"One core: clock with 1 to 128 frames, on {len(cores)} cores, random"
    if len(cores) > 1 and runner.wants(name):
        run = sweep_command("clock", "1-128", scattered)
        alone, shared = seconds_of(run, set(cores[:1])), seconds_of(run, set(cores))
        most = 1 / (LEAST_SHARE_OF_CORES * len(cores))
        table.add(name, f"{alone:.2f}", f"{shared:.2f}", ratio(shared, alone),
                  target=f"≤ {most:.2f}", met=shared <= most * alone)
    return table


def measure(runner: Runner) -> list[Table]:
    return [answers(runner), growth(runner), sweeps(runner)]
