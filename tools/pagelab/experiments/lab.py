"""What experiments measure with: kernel runs side by side, recordings, and sweeps of those."""

import contextlib
import os
import re
import shlex
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple, TypeVar

from pagelab import build, channels, engines, machine, qemu, recording
from pagelab.errors import MACHINE_FAILED, UserError
from pagelab.experiments.rows import Row, Rows
from pagelab.sweeps import TICK_PER_FRAME

T = TypeVar("T")
U = TypeVar("U")

TIME_LIMIT = 600  # seconds for one run: it catches a hang
NS_PER_US, NS_PER_MS = 1_000, 1_000_000
# Makes a workload sleep after its first reference, for longer than any run lasts.
THEN_SLEEP = "burst=1 nap=4000000000"


class Variation(NamedTuple):
    """What a user may change in every experiment."""

    quick: bool = False
    seed: int = 1
    scale: float = 1  # of the programs' sizes. Memory stays as it is

    def flags(self) -> str:
        return (" --quick" * self.quick + f" --seed {self.seed}" * (self.seed != 1) +
                f" --scale {self.scale:g}" * (self.scale != 1))


class Run(NamedTuple):
    """One boot. The program is written as in a shell, and the options as in OPTS."""

    program: str
    options: str = ""

    def command(self) -> str:
        flags = "".join(f"-o {option} " for option in self.options.split())
        return f"pagelab run {flags}-- {self.program}"

    def execute(self) -> machine.Result:
        result = machine.run(shlex.split(self.program), options=self.options, timeout=TIME_LIMIT)
        if result.status:
            said = result.stderr.decode(errors="replace").strip()
            raise UserError(f"`{self.command()}` ended with status {result.status}: {said}",
                            MACHINE_FAILED)
        return result


class Trace(NamedTuple):
    program: str
    path: Path

    def command(self, policy: str, frames: int | None, flags: Sequence[str]) -> str:
        words = ["--policy", policy, *([] if frames is None else ["--frames", str(frames)]), *flags]
        return (f"pagelab record --output {self.path.name} -- {self.program} && "
                f"pagelab replay --engine host {' '.join(words)} --trace {self.path.name}")


class Lab:
    def __init__(self, variation: Variation, folder: Path, pool: ThreadPoolExecutor) -> None:
        self.quick, self.seed, self.scale = variation
        self.folder, self.pool = folder, pool
        self.label = ""

    def size(self, full: T, quick: T) -> T:
        return quick if self.quick else full

    def scaled(self, size: int) -> int:
        return round(size * self.scale)

    def begin(self, label: str) -> None:
        """Progress is one changing line on a terminal, and else a line for each experiment."""
        self.label = label
        if os.isatty(2):
            self.show(label)
        else:
            print(label, file=sys.stderr)

    def show(self, text: str) -> None:
        if os.isatty(2):
            print(f"\r{text}\033[K", end="", file=sys.stderr, flush=True)

    def each(self, work: Callable[[T], U], items: Sequence[T]) -> list[U]:
        """Keeps every core busy. The guest's clock counts instructions, so no result changes."""
        results = []
        for result in self.pool.map(work, items):
            results.append(result)
            self.show(f"{self.label}: {len(results)} of {len(items)} runs")
        return results

    def run(self, runs: Sequence[Run]) -> list[machine.Result]:
        return self.each(Run.execute, runs)

    def table(self, settings: Rows, plan: Callable[..., Run],
              observe: Callable[[machine.Result], Row]) -> Rows:
        """A row for each of the settings: what `observe` finds in the run plan(**setting)."""
        runs = [plan(**setting) for setting in settings]
        return [{**setting, **observe(result), "command": run.command()}
                for setting, run, result in zip(settings, runs, self.run(runs))]

    def record(self, *programs: str) -> list[Trace]:
        runs = [Run(program, f"record={recording.MAPPED_PAGES}") for program in programs]
        traces = [Trace(each, self.folder / f"{each.split()[0]}.trace") for each in programs]
        for trace, result in zip(traces, self.run(runs)):
            references = recording.Recording(result.channels[channels.REFERENCES])
            references.write(trace.path, trace.program)
        return traces


def sweep(trace: Trace, points: Sequence[engines.Point], *flags: str) -> Rows:
    """Replays a recording on the host engine. `policy` is the name without its parameters."""
    results = list(engines.sweep(points, engines.References(trace=trace.path, flags=flags)))
    return [{"program": trace.program.split()[0], "policy": policy.partition(":")[0],
             **{key: result[key] for key in ("frames", "references", "pages", "faults")},
             "mean_frames": result["mean_frames"], "command": trace.command(policy, frames, flags)}
            for (policy, frames), result in zip(points, results)]


def counters(result: machine.Result, *names: str) -> Row:
    """The time that a run took, with some of the kernel's counters."""
    return {"elapsed_ms": result.stats["elapsed_ns"] / NS_PER_MS,
            **{name: result.stats[name] for name in names}}


def printed(result: machine.Result, pattern: str) -> list[int]:
    """The numbers that stand at each # of `pattern` in what the program printed."""
    found = re.search(re.escape(pattern).replace(r"\#", r"(\d+)"), result.stdout.decode())
    if not found:
        raise UserError(f"a program did not print '{pattern}'", MACHINE_FAILED)
    return [int(number) for number in found.groups()]


def with_pmap(workload: str, after: str = "") -> str:
    """A program that runs pmap on a workload that has just filled its pages."""
    return f"sh -c '{after and after + '; '}{workload} {THEN_SLEEP} & sleep 10; pmap $!; kill $!'"


def fixed_policies() -> list[engines.Json]:
    """Those that take a number of frames. A policy that a user has added is among them."""
    return [policy for policy in engines.policies() if not policy["variable"]]


def suited(policy: engines.Json, frames: int) -> str:
    """Its SPEC for a long trace. The default ticks are for strings that are worked by hand."""
    ticks = any(parameter["name"] == "tick" for parameter in policy["parameters"])
    return str(policy["name"]) + f":tick={TICK_PER_FRAME * frames}" * ticks


@contextlib.contextmanager
def opened(variation: Variation) -> Iterator[Lab]:
    build.ensure(qemu.KERNEL, qemu.PROGRAMS, engines.ENGINE)
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    with tempfile.TemporaryDirectory(prefix="pagelab-") as folder:
        lab = Lab(variation, Path(folder), ThreadPoolExecutor(cores))
        try:
            yield lab
        finally:
            lab.show("")
            lab.pool.shutdown(cancel_futures=True)
