"""Boot, run one program, and power off.

PROGRAM is a built-in name, or the path of a program built with `i686-linux-gnu-gcc -static`.
The exit status is the program's, or 128 + its signal; 124 is a time-out, 125 a kernel panic or a
refused option, 126 a file that cannot run and 127 no such program.

example: pagelab run -o policy=clock -o frames=256 --stats stats.json -- thrash
"""

import argparse
import json
import os
import stat
import sys
from collections.abc import Mapping
from pathlib import Path

from pagelab import boot, build, channels, events, machine, outputs, qemu
from pagelab.errors import MACHINE_FAILED, holding

MOST_EVENTS = 200_000  # unless -o events=N says otherwise; they make about 35 MB of JSON


def seconds(text: str) -> float:
    if not float(text) > 0:
        raise argparse.ArgumentTypeError("must be more than 0 seconds")
    return float(text)


def add_machine_arguments(parser: argparse.ArgumentParser) -> None:
    """The flags of every command that runs a user's program."""
    parser.add_argument("-o", "--option", dest="options", action="append", default=[],
                        metavar="KEY=VALUE", help="a kernel option, as in docs/options.md")
    parser.add_argument("--file", dest="files", action="append", default=[], type=Path,
                        metavar="PATH", help="put a host file in the guest's working directory")
    parser.add_argument("--stats", type=Path, metavar="FILE",
                        help="write the kernel's counters as JSON")
    parser.add_argument("--events", type=Path, metavar="FILE",
                        help="write faults, evictions and suspensions as a trace for Perfetto")
    parser.add_argument("--timeout", type=seconds, metavar="SECONDS",
                        help="give up after this much wall time")
    parser.add_argument("--disk", type=Path, metavar="FILE",
                        help="swap to this mkswap image, as an IDE disk")
    parser.add_argument("--real-time", action="store_true",
                        help="follow the host's clock: processors run in parallel, and runs vary")
    parser.add_argument("command", nargs=argparse.REMAINDER, metavar="-- PROGRAM [ARG]...")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_machine_arguments(parser)


@holding("standard input")
def standard_input() -> bytes | int | None:
    """A file's contents, or the descriptor of a pipe or terminal, which may never end."""
    if sys.stdin is None:
        return None
    info = os.fstat(0)
    if not stat.S_ISREG(info.st_mode) or info.st_size > boot.MAX_FILE_BYTES:
        return 0
    return os.pread(0, info.st_size, os.lseek(0, 0, os.SEEK_CUR))


def writer(descriptor: int) -> machine.Listener:
    def write(data: bytes) -> None:
        while data:
            data = data[os.write(descriptor, data):]

    return write


def terminal_option() -> dict[str, str]:
    """A C library holds output back in a large buffer unless that goes to a terminal."""
    streams = ["", "output", "errors", "both"][os.isatty(1) + 2 * os.isatty(2)]
    return {"terminal": streams} if streams else {}


def check_outputs(args: argparse.Namespace, *others: Path) -> None:
    inputs = [*args.files, args.disk, Path(program_words(args)[0]), outputs.STANDARD_INPUT]
    outputs.check([args.stats, args.events, *others], inputs, MACHINE_FAILED)


def needed_option(args: argparse.Namespace, key: str, default: int) -> str:
    """The value of an option that the user may change, but that the command cannot do without."""
    value = boot.parse_options(args.options).get(key, str(default))
    if value and not value.strip("0"):
        raise boot.refuse(f"with {key}={value} there would be nothing to write")
    return value


def program_words(args: argparse.Namespace) -> list[str]:
    words: list[str] = args.command[1:] if args.command[:1] == ["--"] else args.command
    if not words:
        raise boot.refuse("name a program to run, as in: pagelab run -- thrash")
    return words


@holding("this run")
def execute(
    args: argparse.Namespace,
    options: Mapping[str, object] | None = None,
    listeners: Mapping[str, machine.Listener] | None = None,
) -> machine.Result:
    """Does what add_machine_arguments() parsed, with a command's own options and listeners."""
    check_outputs(args)
    archive = build.ensure(qemu.KERNEL, qemu.PROGRAMS) / qemu.PROGRAMS
    boot.note_hidden_program(program_words(args)[0], archive)
    if args.events:
        options = {**(options or {}), "events": needed_option(args, "events", MOST_EVENTS)}
    own = boot.parse_options(options or {})
    result = machine.run(
        program_words(args),
        options={**terminal_option(), **own, **boot.parse_options(args.options)},
        files=args.files,
        real_time=args.real_time,
        stdin=standard_input(),
        timeout=args.timeout,
        disk=args.disk,
        listeners={channels.STDOUT: writer(1), channels.STDERR: writer(2), **(listeners or {})},
    )
    if args.stats and result.stats:
        args.stats.write_text(json.dumps(result.stats, indent=2) + "\n")
    elif args.stats:
        print(f"pagelab: the run gave no counters, so {args.stats} was not written",
              file=sys.stderr)
    if args.events:
        save_events(args.events, result)
    return result


def save_events(path: Path, result: machine.Result) -> None:
    if channels.EVENTS not in result.channels:
        print(f"pagelab: the run gave no events, so {path} was not written", file=sys.stderr)
        return
    lost = result.stats.get("events_lost")
    count = events.write_trace(path, result.channels[channels.EVENTS], lost)
    if lost is None:
        print(f"pagelab: the run was cut short, and {path} has its first {count:,} events",
              file=sys.stderr)
    elif lost:
        print(f"pagelab: {path} has the first {count:,} events, and {lost:,} were lost; "
              f"-o events={count + lost} makes room for that many", file=sys.stderr)


def main(args: argparse.Namespace) -> int:
    return execute(args).status
