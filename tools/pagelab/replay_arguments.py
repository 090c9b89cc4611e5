"""The flags that `replay` and `sweep` share. The engine checks their values."""

import argparse
import os
from pathlib import Path

from pagelab import outputs
from pagelab.engines import References
from pagelab.errors import UserError


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("references").add_argument
    add("refs", nargs="*", metavar="REFS",
        help="a reference string, such as '7 0 1:w 2' (:w is a write); - reads one from stdin")
    add("--trace", type=Path, metavar="FILE",
        help="a trace file, plain or in gzip, xz, bzip2 or zip; - for stdin")
    add("--columns", metavar="LIST",
        help="the trace's fields from the left: page, address, access, pid, count, or _ to skip")
    add("--base", metavar="10|16", help="of the pages or addresses that have no 0x")
    add("--random", metavar="LENGTH", help="make a practice string of this length")
    add("--pages", metavar="N", help="distinct pages in a random string (default 8)")
    add("--writes", metavar="PERCENT", help="share of writes in a random string (default 0)")
    add("--seed", default="1", metavar="TEXT",
        help="any number or text, for --random and the random policy (default 1)")
    add("--warmup", metavar="REFS", help="references that run first, and are not counted")
    add("--page-size", metavar="N", help="the numbers are addresses, in pages of this size")
    add("--chars", action="store_true", help="each character of the string is a page")


def passed_on(args: argparse.Namespace, *names: str) -> list[str]:
    """Those of the flags that were given, as the engine takes them."""
    words = []
    for name in names:
        value = getattr(args, name.replace("-", "_"))
        if value is True:
            words.append(f"--{name}")
        elif value is not None and value is not False:
            words.append(f"--{name}={value}")
    return words


def references(args: argparse.Namespace) -> References:
    string = " ".join(args.refs) if args.refs else None
    if string and len(args.refs) == 1 and "." in string and os.path.isfile(string):
        raise UserError(f"{string} is a file: to replay it, give --trace {string}")
    for kind in ("csv", "json"):
        for word in args.refs if getattr(args, kind, False) else ():
            if word.endswith(f".{kind}"):
                raise UserError(f"--{kind} prints its result: to save it, give --{kind} > {word}")
    flags = passed_on(args, "random", "pages", "writes", "warmup", "page-size", "chars", "columns",
                      "base")
    return References(string, args.trace, flags)


def progress_flags() -> list[str]:
    return ["--progress"] if os.isatty(2) else []


def terminal_width() -> int:
    """COLUMNS, or else the width of the terminal that standard output is, or else 80."""
    columns = os.environ.get("COLUMNS", "")
    width = int(columns) if columns.isdecimal() else 0
    if not width and os.isatty(1):
        width = os.get_terminal_size(1).columns
    return max(20, min(width or 80, 10000))


def check_outputs(args: argparse.Namespace, *paths: Path | None) -> None:
    reads_stdin = str(args.trace) == "-" or args.refs == ["-"]
    outputs.check(paths, [outputs.STANDARD_INPUT if reads_stdin else args.trace])
