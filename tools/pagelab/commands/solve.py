"""Answer a calculation from an exam on virtual memory, and show the working.

Sizes take K, M and G, which are powers of 1024. Times take ns, us and ms. Numbers may begin with
0x, and lists have commas. `pagelab solve KIND --help` gives a kind's flags and an example.
"""

import argparse
import json
from fractions import Fraction

from pagelab import replay_arguments, solve, tables
from pagelab.errors import UserError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_subparsers(dest="kind", metavar="KIND")
    for name in solve.KINDS:
        module = solve.module_of(name)
        about = module.__doc__ or name
        kind = kinds.add_parser(name, help=about.splitlines()[0], description=about,
                                formatter_class=argparse.RawDescriptionHelpFormatter)
        module.add_arguments(kind)
        output = kind.add_mutually_exclusive_group()
        output.add_argument("--json", action="store_true", help="the answers as one JSON object")
        tables.add_format_argument(output)


def json_number(value: Fraction) -> int | float:
    return int(value) if value.denominator == 1 else float(value)


def main(args: argparse.Namespace) -> int:
    if not args.kind:
        raise UserError(f"give a kind of problem: {', '.join(solve.KINDS)}")
    fields, work = solve.solution(args.kind, args)
    if args.json:
        print(json.dumps(fields, default=json_number))
    else:
        print(work.render(args.format, min(replay_arguments.terminal_width(), 100)))
    return 0
