"""Run one of the course's experiments, and write its plot and its CSV.

Without a NAME, it lists them. `pagelab report` runs them all.

example: pagelab experiment thrashing
"""

import argparse
import textwrap
from pathlib import Path

from pagelab import experiments, outputs, replay_arguments
from pagelab.experiments import lab


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help=", ".join(experiments.NAMES))
    parser.add_argument("--output", type=Path, default=Path(), metavar="FOLDER",
                        help="where NAME.png and NAME.csv go (default: here)")
    parser.add_argument("--quick", action="store_true", help="fewer and smaller runs")


def main(args: argparse.Namespace) -> int:
    width = min(replay_arguments.terminal_width(), 100)
    if args.name is None:
        for each in map(experiments.Experiment, experiments.NAMES):
            entry = f"{each.name:13}{each.question}"
            print(textwrap.fill(entry, width, subsequent_indent=" " * 13))
        return 0

    experiment = experiments.Experiment(args.name)
    if not args.output.exists():
        args.output.mkdir(parents=True)
    plot, table = (args.output / f"{args.name}.{kind}" for kind in ("png", "csv"))
    outputs.check([plot, table])
    with lab.opened(args.quick) as bench:
        bench.begin(args.name)
        findings = experiment.perform(bench)
    plot.write_bytes(findings.png)
    table.write_text(findings.csv())
    for paragraph in (experiment.question, findings.reading):
        print(textwrap.fill(paragraph, width), end="\n\n")
    print(f"The plot is {plot}, and its numbers are in {table}.")
    return 0
