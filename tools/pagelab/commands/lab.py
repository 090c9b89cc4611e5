"""List the programming labs, start one, or grade one.

`start` makes a student's tree, a git repository in which the lab's functions are left to write.
`grade` builds and boots the code in FOLDER, which is such a tree or this checkout. Its exit status
is 0 with full marks and 1 without. It runs the student's code, so grade others' in a container.

example: pagelab lab start copy-on-write ~/cow && cd ~/cow && make grade
"""

import argparse
import json
import shlex
from pathlib import Path

from pagelab import build, outputs, qemu
from pagelab.errors import UserError
from pagelab.labs import description, grader, tree
from pagelab.labs.attempt import DEFAULT_SEED


def seed_number(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"a seed is a whole number, not '{text}'")
    return int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="list|start|grade")
    actions.add_parser("list", help="name the labs").set_defaults(action=list_labs)
    starting = actions.add_parser("start", help="make a student's tree in a new or empty folder")
    grading = actions.add_parser("grade", help="run a lab's checks, and print the points")
    for each, action in ((starting, start), (grading, grade)):
        each.add_argument("name", metavar="NAME", help="a lab, as `pagelab lab list` names it")
        each.add_argument("folder", metavar="FOLDER", type=Path, help="the student's tree")
        each.set_defaults(action=action)
    grading.add_argument("--json", type=Path, metavar="FILE",
                         help="also write the points as Gradescope's results.json")
    grading.add_argument("--only", metavar="CHECK",
                         help="run one check, and show all that it printed")
    grading.add_argument("--seed", type=seed_number, default=DEFAULT_SEED, metavar="N",
                         help="for a lab that is graded on traces which it makes up")


def list_labs(args: argparse.Namespace) -> int:
    for name in description.names():
        print(f"{name:19} {description.load(name).summary}")
    return 0


def start(args: argparse.Namespace) -> int:
    lab = description.load(args.name)
    tree.start(lab, args.folder)
    print(f"The lab is in {args.folder}. Read {args.folder / lab.handout}, and then:\n"
          f"  cd {shlex.quote(str(args.folder))} && make grade")
    return 0


def grade(args: argparse.Namespace) -> int:
    lab = description.load(args.name)
    if not args.folder.is_dir():
        raise UserError(f"there is no folder {args.folder}")
    checks = [check for check in lab.checks if args.only in (None, check.name)]
    if not checks:
        names = ", ".join(check.name for check in lab.checks)
        raise UserError(f"no check '{args.only}'; the checks are {names}")
    if lab.boots and not build.find_command(qemu.PROGRAM):  # that is not the student's failure
        raise UserError(f"{qemu.PROGRAM} is not installed; see `pagelab doctor`")
    outputs.check([args.json], [args.folder / name for name in lab.changeable])
    result = grader.grade(lab, args.folder, checks, args.seed)
    if args.json:
        args.json.write_text(json.dumps(result.for_gradescope(), indent=2) + "\n")
    print(result.as_text(with_output=bool(args.only)))
    return int(result.score < result.most)


def main(args: argparse.Namespace) -> int:
    return int(args.action(args))
