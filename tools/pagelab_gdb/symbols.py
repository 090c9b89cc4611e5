"""User symbols. Programs share their addresses, so GDB holds those of one program at a time."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import gdb

from pagelab_gdb import kernel

NAME_LENGTH = 15  # of a process

programs: dict[str, Path] = {}
loaded: Path | None = None


def quoted(path: Path) -> str:
    return re.sub(r"""([\s'"\\])""", r"\\\1", str(path))


def load(path: Path | None) -> None:
    global loaded
    if path == loaded:
        return
    if loaded:
        gdb.execute(f"remove-symbol-file {quoted(loaded)}", to_string=True)
    loaded = None
    if path:
        gdb.execute(f"add-symbol-file {quoted(path)}", to_string=True)
    loaded = path


@contextlib.contextmanager
def borrowed(program: str) -> Iterator[None]:
    """The symbols of a program that need not be running."""
    if program[:NAME_LENGTH] not in programs:
        raise gdb.error(f"no program '{program}'; there are {', '.join(sorted(programs))}")
    before = loaded
    load(programs[program[:NAME_LENGTH]])
    try:
        yield
    finally:
        load(before)


def on_stop(event: object) -> None:
    with contextlib.suppress(gdb.error):
        process = kernel.current_process()
        if process is None or not process["space"]:
            return
        before = loaded
        load(programs.get(process["name"].string(errors="replace")))
        if loaded != before and kernel.register("eip") < kernel.KERNEL_BASE:
            gdb.execute("frame")  # GDB has just named this place without the symbols


def is_elf(path: Path) -> bool:
    with open(path, "rb") as file:
        return file.read(4) == b"\x7fELF"


def follow(files: Sequence[Path]) -> None:
    """From now on, each stop loads the one of these that the current process runs."""
    programs.update({path.name[:NAME_LENGTH]: path.resolve() for path in files if is_elf(path)})
    gdb.events.stop.connect(on_stop)
