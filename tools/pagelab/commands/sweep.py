"""Compare policies over numbers of frames, or windows, on the host engine.

OPT is added beside the fixed policies, and VMIN beside the variable ones. A list such as
1-8,16,32-128:32 holds numbers, ranges, and ranges with a step.

examples: pagelab sweep --policy fifo,lru --frames 1-5 1 2 3 4 1 2 5 1 2 3 4 5
          pagelab sweep --policy all --frames 8-64:8 --plot faults.png --trace gcc.trace.gz
          pagelab sweep --policy ws,pff --windows 10,100,1000 --csv --trace gcc.trace.gz
"""

import argparse
import csv
import os
import re
import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from pagelab import engines, replay_arguments, sweeps
from pagelab.errors import UserError
from pagelab.sweeps import Curve

CSV_FIELDS = ["policy", "frames", "window", "references", "faults", "fault_rate", "writebacks",
              "mean_frames", "anomaly", "spec"]
ANOMALIES_NAMED = 3  # for each policy
PAIRING = ("Convention: ws:window=N spans N + 1 references, so vmin:window=N+1 stands beside it. "
           "For the books' windows of N references, give --deltas.")


def number_list(least: int, most: int) -> Callable[[str], list[int]]:
    def parse(text: str) -> list[int]:
        numbers: set[int] = set()
        for part in text.split(","):
            match = re.fullmatch(r"\s*([0-9]{1,20})(?:-([0-9]{1,20})(?::([0-9]{1,20}))?)?\s*", part)
            if not match:
                raise argparse.ArgumentTypeError(f"expected a list like 1-8,16, not '{part}'")
            first, last, step = int(match[1]), int(match[2] or match[1]), int(match[3] or 1)
            if not least <= first <= last <= most or step == 0:
                raise argparse.ArgumentTypeError(
                    f"'{part}' must run upwards, from {least} or more to at most {most}")
            numbers.update(range(first, last + 1, step)[:sweeps.MOST_RUNS + 1])
        return sorted(numbers)

    return parse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--policy", action="append", required=True, metavar="SPEC,...",
        help="the policies to compare, or all")
    add("--frames", type=number_list(1, 10**8), default=[], metavar="LIST",
        help="for the fixed policies")
    windows = parser.add_mutually_exclusive_group().add_argument
    windows("--windows", type=number_list(0, sweeps.LONGEST_WINDOW), default=[], metavar="LIST",
            help="for the variable policies: the window of ws and vmin, the tau of pff")
    windows("--deltas", type=number_list(1, sweeps.LONGEST_WINDOW), default=[], metavar="LIST",
            help="the same, with the window of ws counted as books do (ws:delta=N)")
    add("--csv", action="store_true", help="print CSV, a row for each run, in place of the table")
    add("--plot", type=Path, metavar="FILE", help="draw faults against frames: .png, .svg or .pdf")
    replay_arguments.add_input_arguments(parser)


def cells(curve: Curve) -> list[str]:
    """A column: its heading, then a cell for each setting."""
    rises = curve.anomalies()
    if curve.variable:
        return [curve.label, *(f"{r['faults']} ({r['mean_frames']:.1f})" for r in curve.results)]
    return [curve.label + " ",
            *(f"{r['faults']}{'!' if i in rises else ' '}" for i, r in enumerate(curve.results))]


def print_table(title: str, heading: str, curves: Sequence[Curve], width: int) -> None:
    """Columns that do not fit the width go into further blocks."""
    def aligned(column: list[str]) -> list[str]:
        widest = max(map(len, column))
        return [cell.rjust(widest) for cell in column]

    first = aligned([heading, *map(str, curves[0].settings)])
    blocks = [first]
    for column in map(aligned, map(cells, curves)):
        if blocks[-1] != first and len(blocks[-1][0]) + 2 + len(column[0]) > width:
            blocks.append(first)
        blocks[-1] = [f"{left}  {right}" for left, right in zip(blocks[-1], column)]
    print(title)
    for block in blocks:
        print("", *(line.rstrip() for line in block), sep="\n")


def anomaly_notes(curves: Sequence[Curve]) -> Iterator[str]:
    for curve in curves:
        rises = [
            f"{curve.results[i - 1]['faults']} faults with {curve.settings[i - 1]} frames but "
            f"{curve.results[i]['faults']} with {curve.settings[i]}" for i in curve.anomalies()
        ]
        more = len(rises) - ANOMALIES_NAMED
        if rises:
            named = "; ".join(rises[:ANOMALIES_NAMED]) + (f"; and {more} more" if more > 0 else "")
            yield f"Belady's anomaly: {curve.label} has {named}."


def note_default_ticks(curves: Sequence[Curve]) -> None:
    untuned = [curve for curve in curves if ":tick=" in curve.spec and ":" not in curve.label]
    if untuned and untuned[0].results[0]["references"] >= sweeps.LONG_TRACE:
        frames = untuned[0].settings[len(untuned[0].settings) // 2]
        print(f"pagelab: {' and '.join(curve.spec for curve in untuned)}: a default tick suits "
              "short strings. On a long trace it forgets too soon: try "
              f"tick={sweeps.TICK_PER_FRAME * frames}, which is {sweeps.TICK_PER_FRAME} times "
              f"{frames} frames", file=sys.stderr)


def print_text(curves: Sequence[Curve]) -> None:
    width = replay_arguments.terminal_width()
    references = curves[0].results[0]["references"]
    if fixed := [curve for curve in curves if not curve.variable]:
        print_table(f"Faults in {references} references", "frames", fixed, width)
    for number, note in enumerate(anomaly_notes(curves)):
        print("\n" * (number == 0) + textwrap.fill(f"! {note}", width, subsequent_indent="  "))
    if variable := [curve for curve in curves if curve.variable]:
        title = f"Faults (and mean frames) in {references} references"
        heading = "delta" if any(curve.parameter == "delta" for curve in curves) else "window"
        print_table("\n" * bool(fixed) + title, heading, variable, width)
    if any(curve.excess for curve in curves):
        print("\n" + textwrap.fill(PAIRING, width))


def print_csv(curves: Sequence[Curve]) -> None:
    writer = csv.DictWriter(sys.stdout, CSV_FIELDS, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    for curve in curves:
        rises = curve.anomalies()
        for index, (setting, result) in enumerate(zip(curve.settings, curve.results)):
            writer.writerow({**result, "policy": curve.label, "anomaly": int(index in rises),
                             "window": setting if curve.variable else None,
                             "spec": result["policy"]})
    for note in anomaly_notes(curves):
        print(f"pagelab: {note}", file=sys.stderr)


def main(args: argparse.Namespace) -> int:
    if args.plot:
        from pagelab import sweep_plot

        sweep_plot.check_format(args.plot)
        replay_arguments.check_outputs(args, args.plot)
    specs = [spec.strip() for listed in args.policy for spec in listed.split(",")]
    windows = args.windows or args.deltas
    if not args.frames and not windows:
        raise UserError("give --frames, as in --frames 1-8,16, or --windows for ws, pff and vmin")
    try:
        curves = sweeps.plan(specs, args.frames, windows, as_delta=bool(args.deltas))
        sweeps.run(curves, replay_arguments.references(args), f"--seed={args.seed}",
                   *replay_arguments.progress_flags())
    except engines.EngineFailed as failure:
        return failure.status
    (print_csv if args.csv else print_text)(curves)
    note_default_ticks(curves)
    if args.plot:
        name = os.fsencode(args.trace.name).decode(errors="replace") if args.trace else ""
        sweep_plot.draw(curves, f"Faults against memory{name and f': {name}'}", args.plot)
    return 0
