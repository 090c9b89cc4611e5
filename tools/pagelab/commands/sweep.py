"""Compare policies over numbers of frames, or windows, on the host engine.

OPT is added beside the fixed policies, and VMIN beside the variable ones. A list such as
1-8,16,32-128:32 holds numbers, ranges, and ranges with a step.

examples: pagelab sweep --policy fifo,lru --frames 1-5 1 2 3 4 1 2 5 1 2 3 4 5
          pagelab sweep --policy all --frames 8-64:8 --plot faults.png --trace gcc.trace.gz
          pagelab sweep --policy ws,pff --windows 10,100,1000 --csv --trace gcc.trace.gz
          pagelab sweep --distances 1 2 3 4 1 2 5 1 2 3 4 5
"""

import argparse
import csv
import os
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from pagelab import engines, replay_arguments, sweep_tables, sweeps, tables
from pagelab.errors import UserError
from pagelab.sweeps import Curve

CSV_FIELDS = ["policy", "frames", "window", "references", "faults", "fault_rate", "writebacks",
              "mean_frames", "anomaly", "spec", "replacements"]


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
    add("--policy", action="append", default=[], metavar="SPEC,...",
        help="the policies to compare, or all")
    add("--frames", type=number_list(1, 10**8), default=[], metavar="LIST",
        help="for the fixed policies")
    windows = parser.add_mutually_exclusive_group().add_argument
    windows("--windows", type=number_list(0, sweeps.LONGEST_WINDOW), default=[], metavar="LIST",
            help="for the variable policies: the window of ws and vmin, the tau of pff")
    windows("--deltas", type=number_list(1, sweeps.LONGEST_WINDOW), default=[], metavar="LIST",
            help="the same, with the window of ws counted as books do (ws:delta=N)")
    add("--distances", action="store_true",
        help="show the stack distances of lru and opt, from which their faults follow")
    tables.add_format_argument(parser)
    add("--csv", action="store_true", help="print CSV, a row for each run, in place of the table")
    add("--plot", type=Path, metavar="FILE", help="draw faults against frames: .png, .svg or .pdf")
    replay_arguments.add_input_arguments(parser)


def note_default_ticks(curves: Sequence[Curve]) -> None:
    untuned = [curve for curve in curves if ":tick=" in curve.spec and ":" not in curve.label]
    if untuned and untuned[0].results[0]["references"] >= sweeps.LONG_TRACE:
        frames = untuned[0].settings[len(untuned[0].settings) // 2]
        print(f"pagelab: {' and '.join(curve.spec for curve in untuned)}: a default tick suits "
              "short strings. On a long trace it forgets too soon: try "
              f"tick={sweeps.TICK_PER_FRAME * frames}, which is {sweeps.TICK_PER_FRAME} times "
              f"{frames} frames", file=sys.stderr)


def print_csv(curves: Sequence[Curve]) -> None:
    writer = csv.DictWriter(sys.stdout, CSV_FIELDS, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    for curve in curves:
        rises = curve.anomalies()
        for index, (setting, result) in enumerate(zip(curve.settings, curve.results)):
            writer.writerow({**result, "policy": curve.label, "anomaly": int(index in rises),
                             "window": setting if curve.variable else None,
                             "spec": result["policy"]})
    for note in sweep_tables.anomaly_notes(curves):
        print(f"pagelab: {note}", file=sys.stderr)


def compare(args: argparse.Namespace, specs: Sequence[str], flags: Sequence[str]) -> None:
    if args.plot:
        from pagelab import sweep_plot

        sweep_plot.check_format(args.plot)
        replay_arguments.check_outputs(args, args.plot)
    windows = args.windows or args.deltas
    if not specs:
        raise UserError("choose policies with --policy, as in --policy fifo,lru or --policy all")
    if not args.frames and not windows:
        raise UserError("give --frames, as in --frames 1-8,16, or --windows for ws, pff and vmin")
    curves = sweeps.plan(specs, args.frames, windows, as_delta=bool(args.deltas))
    sweeps.run(curves, replay_arguments.references(args), *flags)
    if args.csv:
        print_csv(curves)
    else:
        print(sweep_tables.render(curves, args.format))
    note_default_ticks(curves)
    if args.plot:
        name = os.fsencode(args.trace.name).decode(errors="replace") if args.trace else ""
        sweep_plot.draw(curves, f"Faults against memory{name and f': {name}'}", args.plot)


def show_distances(args: argparse.Namespace, specs: Sequence[str], flags: Sequence[str]) -> None:
    from pagelab import sweep_distances

    if args.plot or args.windows or args.deltas:
        raise UserError("--distances cannot go with --plot, --windows or --deltas")
    sweep_distances.show(specs, args.frames, replay_arguments.references(args), flags,
                         "csv" if args.csv else args.format)


def main(args: argparse.Namespace) -> int:
    if args.csv and args.format != "text":
        raise UserError(f"give only one of --csv and --format {args.format}")
    specs = [spec.strip() for listed in args.policy for spec in listed.split(",")]
    flags = [f"--seed={args.seed}", *replay_arguments.progress_flags()]
    try:
        (show_distances if args.distances else compare)(args, specs, flags)
    except engines.EngineFailed as failure:
        return failure.status
    return 0
