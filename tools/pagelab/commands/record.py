"""Record the pages that a program refers to, for replay and sweep.

The kernel keeps only a few of the program's pages mapped, and writes down each reference that
traps. The program needs no change. Its output and exit status are as under `pagelab run`.

example: pagelab record --output sort.trace -- sort pages=200
         pagelab sweep --policy clock,lru --frames 16-128:16 --trace sort.trace
"""

import argparse
import shlex
import sys
from pathlib import Path

from pagelab import channels, recording
from pagelab.commands import run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", type=Path, required=True, metavar="FILE",
                        help="the trace to write; it is gzipped if the name ends in .gz")
    run.add_machine_arguments(parser)


def main(args: argparse.Namespace) -> int:
    run.check_outputs(args, args.output)
    mapped = run.needed_option(args, "record", recording.MAPPED_PAGES)
    result = run.execute(args, {"record": mapped})
    references = recording.Recording(result.channels.get(channels.REFERENCES, b""))
    if not references:
        print(f"pagelab: nothing was recorded, so {args.output} was not written", file=sys.stderr)
        return result.status

    note = "" if result.stats else "; the run was cut short, and its last references are missing"
    program = shlex.join(run.program_words(args))
    references.write(args.output, f"{program} (recorded with {mapped} pages mapped{note})")
    processes = len(references.processes)
    print(f"pagelab: {args.output} has {len(references):,} references to {references.pages():,} "
          f"pages{f' of {processes} processes' if processes > 1 else ''}{note}", file=sys.stderr)
    return result.status
