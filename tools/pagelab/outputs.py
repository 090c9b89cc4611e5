"""Refuses before the work an output file that could not be written after it, or would cost data."""

import contextlib
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from pagelab.errors import USAGE, UserError

STANDARD_INPUT = 0

Input = Path | int | None  # a file, a descriptor, or a flag that was not given


def existing(inputs: Iterable[Input]) -> Iterator[os.stat_result]:
    for source in inputs:
        if source is not None:
            with contextlib.suppress(OSError):  # whatever reads it will say what is wrong
                yield os.stat(source)


def obstacle(path: Path, inputs: Sequence[Input], earlier: Sequence[Path]) -> str | None:
    if str(path) == "-":
        return "give a file's name, or /dev/stdout"
    if path.is_dir():
        return "it is a folder"
    if not path.parent.is_dir():
        return f"there is no folder {path.parent}"
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        return "permission denied"
    if path.is_file() and any(os.path.samestat(path.stat(), each) for each in existing(inputs)):
        return "it is an input of this run"
    taken = {os.path.realpath(other) for other in earlier}
    if not path.is_char_device() and os.path.realpath(path) in taken:
        return "it is named twice, and each output needs a file of its own"
    return None


def check(outputs: Sequence[Path | None], inputs: Sequence[Input] = (),
          status: int = USAGE) -> None:
    paths = [path for path in outputs if path]
    for index, path in enumerate(paths):
        if cause := obstacle(path, inputs, paths[:index]):
            raise UserError(f"cannot write {path}: {cause}", status)
