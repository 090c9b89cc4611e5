"""A sweep: each policy's results over a range of frames or windows, beside the optimum."""

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field

from pagelab import engines
from pagelab.errors import UserError

MOST_RUNS = 20_000
LONGEST_WINDOW = 10**9
LONG_TRACE, TICK_PER_FRAME = 1000, 4  # references, as in replay/conventions.c


@dataclass
class Curve:
    """One policy. Its settings are frames, or for a variable policy its first parameter."""

    label: str
    spec: str
    parameter: str | None  # the one that is swept; None if it is the frames, or there is none
    variable: bool
    optimal: bool
    settings: Sequence[int]
    excess: int = 0  # by how much the parameter is larger than the setting
    results: list[engines.Json] = field(default_factory=list)

    def points(self) -> list[engines.Point]:
        if not self.variable:
            return [(self.spec, frames) for frames in self.settings]
        if not self.parameter:
            return [(self.spec, None)] * len(self.settings)
        values = (min(setting + self.excess, LONGEST_WINDOW) for setting in self.settings)
        return [(f"{self.spec}:{self.parameter}={value}", None) for value in values]

    def anomalies(self) -> list[int]:
        """The indices of the results that have more faults than the one with fewer frames."""
        faults = [] if self.variable else [result["faults"] for result in self.results]
        return [i for i in range(1, len(faults)) if faults[i] > faults[i - 1]]


def make_curve(text: str, policy: engines.Json, frames: Sequence[int],
               windows: Sequence[int]) -> Curve:
    name, variable = policy["name"], policy["variable"]
    given = text.partition(":")[2]
    label = f"{name}:{given}" if given else name
    parameter = policy["parameters"][0]["name"] if variable and policy["parameters"] else None
    if not variable and not frames:
        raise UserError(f"{name} needs numbers of frames, as in --frames 1-8,16")
    if variable and not windows:
        raise UserError(f"{name} chooses its own frames: sweep it with --windows, as in 1-8,16")
    keys = {part.partition("=")[0].lower() for part in given.split(":") if part}
    if parameter and keys & {parameter, policy["parameters"][0]["other_name"]}:
        raise UserError(f"{text}: --windows sets its {parameter}, so leave that out")
    settings = windows if variable else frames
    return Curve(label, policy["spec"], parameter, variable, name in ("opt", "vmin"), settings)


def pair_windows(curves: Sequence[Curve], as_delta: bool) -> None:
    """ws:window=N spans N + 1 references, so the vmin with the same faults is vmin:window=N+1."""
    named = {curve.label: curve for curve in curves}
    if "ws" in named and as_delta:
        named["ws"].parameter = "delta"
    elif "ws" in named:
        named["vmin"].excess = 1


def plan(specs: Sequence[str], frames: Sequence[int], windows: Sequence[int],
         as_delta: bool = False) -> list[Curve]:
    """The optimum joins them: opt for frames, and vmin for windows. "all" is every policy."""
    texts = [spec for spec in specs if spec != "all"]
    if "all" in specs:
        texts += [policy["name"] for policy in engines.policies()
                  if (windows if policy["variable"] else frames)]
    texts += (["opt"] if frames else []) + (["vmin"] if windows else [])
    curves: dict[str, Curve] = {}
    for text, policy in zip(texts, engines.policies(*texts)):
        curves.setdefault(policy["spec"], make_curve(text, policy, frames, windows))
    if sum(len(curve.settings) for curve in curves.values()) > MOST_RUNS:
        raise UserError(f"that is more than {MOST_RUNS:,} runs; take steps, as in 100-5000:100")
    pair_windows(list(curves.values()), as_delta)
    return sorted(curves.values(), key=lambda curve: curve.optimal)


def run(curves: Sequence[Curve], references: engines.References, *flags: str) -> None:
    """Fills in the results. Progress is shown if standard error is a terminal."""
    owners = [curve for curve in curves for _ in curve.settings]
    points = [point for curve in curves for point in curve.points()]
    watched = os.isatty(2)
    try:
        for done, result in enumerate(engines.sweep(points, references, *flags), 1):
            owners[done - 1].results.append(result)
            if watched:
                print(f"\rsweeping: {done} of {len(points)} runs\033[K", end="", file=sys.stderr,
                      flush=True)
    finally:
        if watched:
            print("\r\033[K", end="", file=sys.stderr, flush=True)
