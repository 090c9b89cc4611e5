"""Finds the subcommand, runs it, and turns whatever stops it into a message and a status."""

import argparse
import importlib
import io
import os
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from types import FrameType

from pagelab.errors import USAGE, UserError, describe

COMMANDS = Path(__file__).parent / "commands"


def command_names() -> list[str]:
    return sorted(path.stem for path in COMMANDS.glob("[a-z]*.py"))


def overview() -> str:
    """The help. It reads the modules without importing them, as some need optional packages."""
    import ast

    lines = ["usage: pagelab COMMAND [ARG]...", ""]
    for name in command_names():
        text = ast.get_docstring(ast.parse((COMMANDS / f"{name}.py").read_bytes())) or name
        lines.append(f"  {name:12}{text.splitlines()[0]}")
    return "\n".join([*lines, "", "`pagelab COMMAND --help` says more about each."])


def dispatch(argv: list[str]) -> int:
    if argv[:1] == ["help"]:
        argv = [*argv[1:2], "--help"]
    if not argv or argv[0] in ("-h", "--help"):
        print(overview(), file=sys.stdout if argv else sys.stderr)
        return 0 if argv else USAGE
    name = argv[0]
    if name not in command_names():
        raise UserError(f"no command '{name}'; the commands are {', '.join(command_names())}")
    module = importlib.import_module(f"pagelab.commands.{name}")
    parser = argparse.ArgumentParser(
        prog=f"pagelab {name}",
        description=module.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    module.add_arguments(parser)
    return int(module.main(parser.parse_args(argv[1:])))


def unwind(number: int, frame: FrameType | None) -> None:
    """Ends by an exception, so that QEMU is stopped and temporary files go on the way out."""
    raise SystemExit(128 + number)


def allow_any_character() -> None:
    """A name or a sign that the locale lacks is no reason to stop."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.encoding.lower() != "utf-8":
        sys.stdout.reconfigure(errors="backslashreplace")


def main(argv: list[str], action: Callable[[list[str]], int] = dispatch) -> int:
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, unwind)
    allow_any_character()
    try:
        status = action(argv)
        sys.stdout.flush()
        return status
    except UserError as error:
        print(f"pagelab: {error}", file=sys.stderr)
        return error.status
    except KeyboardInterrupt:
        # A shell leaves a loop only if its child died of the signal.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)
        return 128 + signal.SIGINT
    except BrokenPipeError:
        discard_output()
        return 128 + signal.SIGPIPE
    except ModuleNotFoundError as error:
        print(f"pagelab: this needs Python's {error.name}; see `pagelab doctor`", file=sys.stderr)
        return USAGE
    except OSError as error:
        print(f"pagelab: {describe(error)}", file=sys.stderr)
        return USAGE


def discard_output() -> None:
    """Python flushes standard output as it exits, and would complain a second time."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
