"""Replay a reference string or a trace under a policy, and print the table.

On the kernel engine every fault is a real page fault. The host engine runs the same policy files
natively. Beyond 100 references or 32 frames only the summary is printed, unless --steps is given.

examples: pagelab replay --policy lru --frames 3 7 0 1 2 0 3 0 4
          pagelab replay --policy ws:window=3 --explain "2 2 3 1:w 2 4"
          pagelab replay --policy clock --frames 4 --random 12 --pages 6 --quiz
          pagelab replay --policy clock --frames 3 --random 14 --exam --seed s001 --quiz
          pagelab replay --policy fifo,lru --frames 3 --page-size 100 --tlb 2 104 432 101 612
          pagelab replay --policy clock --frames 3 --start "5(1) >6(0) 7(11)" 8 5 9
          pagelab replay --policy clock-pro --frames 64 --engine host --trace gcc.trace.gz
"""

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path

from pagelab import engines, replay_arguments, replay_formats, tables
from pagelab.errors import UserError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--policy", metavar="SPEC,...",
        help="such as clock or nth-chance:n=3, or several to compare; see `pagelab policies`")
    add("--frames", metavar="N", help="left out for ws, pff and vmin")
    add("--start", metavar="STATE", help="the frames at first, with r and m bits and the hand")
    add("--frame-numbers", metavar="LIST", help="what the frames are called, such as 7,3,0x1f")
    add("--process-frames", metavar="LIST",
        help="the frames of each process of a trace, in the order of their ids, such as 1,3")
    add("--tlb", metavar="ENTRIES", help="also count the hits of a modelled TLB")
    add("--tlb-policy", metavar="lru|fifo", help="which entry it replaces (default lru)")
    add("--tlb-ways", metavar="N", help="the entries in each of its sets (default all)")
    add("--engine", choices=["kernel", "host"], default="kernel", help="(default kernel)")
    add("--check", action="store_true", help="verify the policy's records after each reference")
    replay_arguments.add_input_arguments(parser)
    add = parser.add_argument_group("exam questions, with --random").add_argument
    add("--exam", action="store_true", help="a string that tells the policy from those that "
        "students confuse it with, and is equally hard for every seed")
    add("--unlike", metavar="SPEC,...", help="the same, with these as the policies to tell it from")
    output = parser.add_argument_group("output")
    tables.add_format_argument(output)
    add = output.add_argument
    add("--steps", action="store_true", help="every step, however many there are")
    add("--explain", action="store_true",
        help="tell what the hand and the TLB did, and each eviction")
    add("--quiz", action="store_true", help="the table without its answers")
    add("--json", action="store_true", help="one JSON object in place of the table")
    add("--html", type=Path, metavar="FILE", help="write a web page that steps through the table")
    add = parser.add_argument_group("kernel engine").add_argument
    add("-o", "--option", dest="options", action="append", default=[], metavar="KEY=VALUE",
        help="a kernel option, such as bits=emulated")
    add("--stats", type=Path, metavar="FILE", help="write the kernel's counters as JSON")
    add("--timeout", type=float, metavar="SECONDS", help="give up after this much wall time")


def write_output(data: bytes) -> None:
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()


def run_in_kernel(args: argparse.Namespace, arguments: list[str], references: engines.References,
                  write: Callable[[bytes], object]) -> None:
    from pagelab import boot

    options = boot.parse_options(args.options)
    for key in {"policy", "seed"} & options.keys():
        raise UserError(f"-o {key}= does not reach the replay's own pool: give --{key}")
    frames = None if "," in args.policy else args.frames  # a variable policy may be among them
    stats = engines.run_in_kernel(arguments, frames, references, write, options, args.timeout)
    if args.stats:
        args.stats.write_text(json.dumps(stats, indent=2) + "\n")


def references_of(args: argparse.Namespace) -> engines.References:
    references = replay_arguments.references(args)
    flags = replay_arguments.passed_on(args, "unlike")
    if args.exam and args.unlike is None:
        from pagelab import quiz

        if args.policy is None:
            raise UserError("--exam makes a string for a policy: give --policy too")
        frames = len(args.frame_numbers.split(",")) if args.frame_numbers else args.frames
        flags = quiz.flags(args.policy.split(","), frames)
    return references._replace(flags=[*flags, *references.flags])


def write_page(args: argparse.Namespace, output: bytes) -> None:
    from pagelab import replay_page

    result = engines.parse(output)
    page = replay_page.render(result, args.trace.name if args.trace else "")
    args.html.write_text(page, encoding="utf-8")
    if args.json:
        write_output(output)
    else:
        print(f"{result['faults']} faults in {result['references']} references; wrote {args.html}")


def replay(args: argparse.Namespace) -> None:
    arguments = replay_arguments.passed_on(
        args, "policy", "frames", "frame-numbers", "process-frames", "seed", "start", "tlb",
        "tlb-policy", "tlb-ways", "check", "steps", "explain", "quiz", "json")
    is_text = args.format == "text"
    arguments += ([f"--width={replay_arguments.terminal_width()}"] if is_text
                  else replay_formats.ENGINE_FLAGS)
    arguments += replay_arguments.progress_flags() + (["--for-html"] if args.html else [])
    references = references_of(args)
    output = bytearray()
    is_kept = bool(args.html) or not is_text
    # Without a policy there is only a string to make, or a mistake to report.
    if args.engine == "kernel" and args.policy is not None:
        run_in_kernel(args, arguments, references, output.extend if is_kept else write_output)
    else:
        with engines.host_engine(["replay", *arguments], references, is_kept) as process:
            output += process.stdout.read() if process.stdout else b""
    if args.html:
        write_page(args, bytes(output))
    elif not is_text:
        write_output(f"{replay_formats.render(bytes(output), args.format)}\n".encode())


def main(args: argparse.Namespace) -> int:
    if args.engine == "host" and (args.options or args.stats or args.timeout is not None):
        raise UserError("-o, --stats and --timeout are for the kernel engine")
    if args.timeout is not None and not 0 < args.timeout < 1e9:
        raise UserError("--timeout must be a number of seconds above 0")
    if args.format != "text" and (args.json or args.html):
        raise UserError(f"--format {args.format} is for the tables: leave out --json and --html")
    replay_arguments.check_outputs(args, args.html, args.stats)
    try:
        replay(args)
    except engines.EngineFailed as failure:
        return failure.status
    return 0
