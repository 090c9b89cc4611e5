"""Efficiency under overload: the time that a workload needs at best, over the time that it took.

Thrashing is slow to emulate, so every run has a limit in guest time. For a run that reaches it the
figure is an upper bound: as if the work that was left had then gone on without a single fault.
"""

from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import dataclass, replace

from bench.job import MS, Job, Outcome
from bench.runner import LinuxResults, Runner
from bench.table import NOTHING, Table, milliseconds, percent

OVERLOADED, FITTING = 0.80, 0.98  # the least efficiency that meets the target
COLLAPSED = 0.5  # below this, thrashing has shown itself
# Limits, as multiples of the ideal time.
LIMIT_WITH_CONTROL, LIMIT_WITHOUT = 10, 2
COLUMNS = ["PageLab", "Textbook", "Control off", "Linux", "Its best setting", "Ratio",
           "Longest suspension"]


@dataclass(frozen=True)
class Ideal:
    elapsed: int
    work: int  # instructions between writes, all of which any run must execute

    @staticmethod
    def of(outcome: Outcome, copies: int = 1) -> "Ideal":
        return Ideal(copies * outcome.report["elapsed"], copies * outcome.report["work"])


@dataclass(frozen=True, order=True)
class Efficiency:
    value: float
    is_bound: bool
    setting: str

    @staticmethod
    def of(outcome: Outcome, ideal: Ideal) -> "Efficiency":
        report = outcome.report
        left = ideal.work - report["work"] if report["stopped"] else 0
        value = ideal.elapsed / (report["elapsed"] + left)
        return Efficiency(value, bool(report["stopped"]), outcome.setting)

    def __str__(self) -> str:
        return f"≤ {percent(self.value)}" if self.is_bound else percent(self.value)

    def over(self, other: "Efficiency") -> str:
        """The ratio, or a bound on it. Two upper bounds say nothing of it."""
        if self.is_bound and other.is_bound:
            return NOTHING
        sign = "≤ " if self.is_bound else "≥ " if other.is_bound else ""
        return f"{sign}{self.value / other.value:.2f}"


def limited(job: Job, ns: float) -> Job:
    return replace(job, arguments=f"{job.arguments} limit={round(ns / MS)}")


@dataclass(frozen=True)
class Comparison:
    """One workload under PageLab, with its default load control, the textbook's, and none."""

    ideal: Ideal
    controlled: Future[Outcome]
    textbook: Future[Outcome]
    uncontrolled: Future[Outcome] | None

    @staticmethod
    def start(runner: Runner, job: Job, ideal: Ideal) -> "Comparison":
        off = limited(job.with_options({"load-control": "off"}), LIMIT_WITHOUT * ideal.elapsed)
        controlled = limited(job, LIMIT_WITH_CONTROL * ideal.elapsed)
        return Comparison(
            ideal,
            runner.pagelab(controlled),
            runner.pagelab(controlled.with_options({"load-control": "textbook"})),
            runner.pagelab(off) if runner.thrash else None,
        )

    def add_row(
        self, table: Table, name: str, on_linux: Efficiency | None, least: float,
        least_by_textbook: float = 0, must_collapse: bool = False,
    ) -> None:
        outcome = self.controlled.result()
        ours = Efficiency.of(outcome, self.ideal)
        textbook = Efficiency.of(self.textbook.result(), self.ideal)
        off = Efficiency.of(self.uncontrolled.result(), self.ideal) if self.uncontrolled else None
        peer: Sequence[str] = [NOTHING] * 3
        if on_linux:
            peer = [str(on_linux), on_linux.setting, ours.over(on_linux)]
        suspension = outcome.stats["longest_suspension_ns"]
        target = f"≥ {least:.0%}"
        met: bool | None = not ours.is_bound and ours.value >= least
        if not least:
            target = "≥ control off"
            met = met and ours.value >= off.value if off else None
        if least_by_textbook:
            target += f", textbook ≥ {least_by_textbook:.0%}"
            met = met and not textbook.is_bound and textbook.value >= least_by_textbook
        if must_collapse and off:
            target += f", off < {COLLAPSED:.0%}"
            met = met and off.value < COLLAPSED
        table.add(
            *(name, str(ours), str(textbook), str(off or NOTHING), *peer),
            milliseconds(suspension) if suspension else "none",
            target=target,
            met=met,
        )


def linux_best(
    results: LinuxResults, job: Job, baseline: Job, copies: int = 1
) -> Efficiency | None:
    """Linux's best efficiency, each setting against its own time for `copies` of the baseline."""
    pairs = zip(results(job), results(baseline))
    return max((Efficiency.of(run, Ideal.of(base, copies)) for run, base in pairs), default=None)
