"""Run all the experiments, and write them up as one web page.

The page holds its plots and their CSV files, and needs no network.

example: pagelab report --output report.html
"""

import argparse
import sys
from pathlib import Path

from pagelab import experiments, outputs, report_page
from pagelab.commands.experiment import add_variation_arguments, variation
from pagelab.errors import MACHINE_FAILED, UserError
from pagelab.experiments import lab


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="only these experiments")
    parser.add_argument("--output", type=Path, default=Path("report.html"), metavar="FILE",
                        help="the page to write (default: report.html)")
    add_variation_arguments(parser)


def main(args: argparse.Namespace) -> int:
    chosen = [*map(experiments.Experiment, dict.fromkeys(args.names or experiments.NAMES))]
    varied = variation(args)
    outputs.check([args.output])
    outcomes: list[report_page.Outcome] = []
    with lab.opened(varied) as bench:
        for number, experiment in enumerate(chosen, 1):
            bench.begin(f"[{number}/{len(chosen)}] {experiment.name}")
            try:
                outcomes.append((experiment, experiment.perform(bench)))
            except UserError as failure:  # as after a change to the kernel: the others may work
                outcomes.append((experiment, failure))
                bench.show("")
                print(f"pagelab: {experiment.name} failed: {failure}", file=sys.stderr)
    failures = sum(isinstance(outcome, UserError) for _, outcome in outcomes)
    if failures == len(outcomes):
        raise UserError(f"nothing was measured, so {args.output} was not written", MACHINE_FAILED)
    args.output.write_text(report_page.page(outcomes, varied), encoding="utf-8")
    print(f"The report is {args.output}.")
    return MACHINE_FAILED if failures else 0
