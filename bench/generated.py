"""Load control on workloads that are drawn from seeds, beside the same workloads without it.

ROWS=17,203 chooses seeds. Seeds from 1,000 up are for trying out changes: tune on no others.
"""

import random
import statistics
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from dataclasses import dataclass

from bench.job import Job, Outcome
from bench.runner import Runner, program
from bench.table import NOTHING, Table, milliseconds

SEEDS = range(200)
LEAST_MEAN, LOSS = 1.35, 0.9  # of the work with control over the work without
MOST_FORKING_BURSTS = 80  # the program has room for about a thousand processes in all
# A run's limit, in the time that it takes to read in all the frames. The longest turn is 24.
RUN, LONG_RUN, LONGEST_RUN = 60, 300, 900


def group(draw: random.Random, frames: int, fill_ms: float) -> str:
    """Some like processes. Their sizes follow the memory's, and their times the device's."""
    def ms(most_fills: float) -> int:
        return max(1, round(fill_ms * most_fills * draw.random() ** 3))

    count = draw.choice([1, 1, 2, 2, 3, 4, 6])
    pages = max(8, round(frames * 0.08 * 16 ** draw.random()))  # from 8% to 128%
    spin = draw.choice([2000, 5000, 20000])
    writes_per_ms = 1_000_000 // spin
    options = {"count": count, "pages": pages, "spin": spin, "writes": ms(4) * writes_per_ms}
    burst_ms = options["writes"] // writes_per_ms
    life_ms = fill_ms * draw.choice([2, 6, RUN])
    phases = draw.choice([1, 1, 1, 2, 4])
    options |= {"phases": phases, "bursts": max(1, round(life_ms / burst_ms / phases))}

    if draw.random() < 0.4:
        options["nap"] = ms(6)
    if draw.random() < 0.25:
        options |= {"shared": pages // 2, "pages": pages - pages // 2}
    if draw.random() < 0.3:
        options |= {"arrival": ms(10), "stagger": ms(3)}
    if count > 1 and draw.random() < 0.3:
        options["piped"] = draw.randint(1, count)
    elif count < 3 and draw.random() < 0.25:
        options["children"] = draw.randint(1, 2)
        options["bursts"] = min(options["bursts"], MOST_FORKING_BURSTS // phases)
    order = draw.choice(["random", "random", "loop", "hot-cold"])
    options["hot"] = max(1, options["pages"] // 4)
    return " ".join(f"{key}={value}" for key, value in [*options.items(), ("order", order)])


def workload(seed: int, length: int = RUN) -> Job:
    draw = random.Random(seed)
    frames, latency = draw.choice([256, 384, 512]), draw.choice([50, 100, 200])
    fill_ms = frames * latency / 1000
    groups = " + ".join(group(draw, frames, fill_ms) for _ in range(draw.randint(1, 3)))
    limit = round(length * fill_ms)
    return Job(program("workload"), f"{groups} limit={limit}", frames, latency)


@dataclass(frozen=True)
class Trial:
    seed: int
    on: Outcome
    off: Outcome
    unserved: int  # the length of the longest run in which some process did no work, or 0

    def ratio(self) -> float:
        """Of the work done in a unit of time."""
        on, off = (run.report["work"] / run.report["elapsed"] for run in (self.on, self.off))
        return on / off


def try_controller(runner: Runner, options: dict[str, str],
                   uncontrolled: dict[int, Outcome]) -> list[Trial]:
    """A run may end before some process's turn comes. It is then repeated, for long enough."""
    def start(seeds: Iterable[int], length: int) -> dict[int, Future[Outcome]]:
        return {seed: runner.pagelab(workload(seed, length).with_options(options))
                for seed in seeds}

    def left_out(runs: dict[int, Future[Outcome]]) -> list[int]:
        return [seed for seed, run in runs.items() if not run.result().report["least_work"]]

    runs = start(uncontrolled, RUN)
    seeds = left_out(runs)
    unserved = dict.fromkeys(seeds, RUN)
    for length in (LONG_RUN, LONGEST_RUN):
        seeds = left_out(start(seeds, length))
        unserved |= dict.fromkeys(seeds, length)
    return [Trial(seed, run.result(), uncontrolled[seed], unserved.get(seed, 0))
            for seed, run in runs.items()]


def mean_ratio(trials: list[Trial]) -> float:
    return statistics.geometric_mean(map(Trial.ratio, trials))


def lowest_ratio(trials: list[Trial]) -> str:
    worst = min(trials, key=Trial.ratio)
    return f"{worst.ratio():.2f} (seed {worst.seed})"


def measure(runner: Runner) -> list[Table]:
    seeds = [int(row) for row in runner.rows if row.isdecimal()] if runner.rows else SEEDS
    table = Table(f"Load control on {len(seeds)} generated workloads",
                  ["Figure", "PageLab", "Textbook"])
    if not seeds:
        return [table]
    runs = {seed: runner.pagelab(workload(seed).with_options({"load-control": "off"}))
            for seed in seeds}
    off = {seed: run.result() for seed, run in runs.items()}
    ours = try_controller(runner, {}, off)
    textbook = try_controller(runner, {"load-control": "textbook"}, off)

    def add(name: str, figure: Callable[[list[Trial]], str], target: str = NOTHING,
            met: bool | None = None) -> None:
        table.add(name, figure(ours), figure(textbook), target=target, met=met)

    def count(holds: Callable[[Trial], bool]) -> Callable[[list[Trial]], str]:
        return lambda trials: str(sum(map(holds, trials)))

    add("Workloads in which someone was suspended",
        count(lambda trial: trial.on.stats["suspensions"] > 0))
    add("Work with control over work without: geometric mean",
        lambda trials: f"{mean_ratio(trials):.2f}",
        f"PageLab ≥ {LEAST_MEAN}", mean_ratio(ours) >= LEAST_MEAN)
    add("The same: lowest", lowest_ratio)
    add(f"Workloads below {LOSS}", count(lambda trial: trial.ratio() < LOSS))
    add("Workloads that ended before some process had done any work",
        count(lambda trial: trial.unserved >= RUN))
    add("Of those, it did none in a run five times as long",
        count(lambda trial: trial.unserved >= LONG_RUN),
        "PageLab 0", all(trial.unserved < LONG_RUN for trial in ours))
    add("Nor in one fifteen times as long", count(lambda trial: trial.unserved == LONGEST_RUN),
        "0", all(trial.unserved < LONGEST_RUN for trial in ours + textbook))
    add("Longest suspension", lambda trials: milliseconds(
        max(trial.on.stats["longest_suspension_ns"] for trial in trials)))
    return [table]
