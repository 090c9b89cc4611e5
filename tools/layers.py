"""Checks that the kernel's includes and calls point one way: layers.py FOLDER_OF_OBJECT_FILES.

A module is a source file with its header. It depends on another if it includes that one's header,
or if its object file uses a symbol that the other's defines. The objects must be unoptimised, so
that no call has vanished.
"""

import graphlib
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pagelab import build

# These declare the functions that a lower part may call in a higher one.
UPCALL_HEADERS = ("mm/upcalls.h", "mm/policy/policy.h", "arch/x86/hooks.h", "lib/panic.h")


class Use(NamedTuple):
    user: str  # a module, such as mm/fetch/cow
    used: str
    how: str


def parts(root: Path) -> list[str]:
    """From the top down. The order within mm/ is that of the table in its README."""
    rows = re.findall(r"^\| `(\w+)/?` \|", (root / "mm/README.md").read_text(), re.M)
    return ["boot", "kernel", *(f"mm/{row}" for row in rows), "arch", "lib"]


def includes(root: Path) -> Iterator[Use]:
    for folder in ("kernel", "mm", "arch", "lib"):
        for path in sorted((root / folder).rglob("*.[ch]")):
            for header in re.findall(r'^#include "(.*)\.h"', path.read_text(), re.M):
                yield Use(str(path.relative_to(root).with_suffix("")), header, f"{header}.h")


def calls(root: Path, objects: Path) -> Iterator[Use]:
    declared = "".join((root / header).read_text() for header in UPCALL_HEADERS)
    upcalls = set(re.findall(r"^(?!static|typedef)\w[\w *]*?(\w+)\(", declared, re.M))
    names = [str(path.relative_to(objects)) for path in sorted(objects.rglob("*.o"))]
    current = [name for name in names if any((root / name).with_suffix(kind).exists()
                                             for kind in (".c", ".asm"))]
    command = [build.cross_tool("nm") or "nm", "-gAP", *current]
    listing = subprocess.check_output(command, cwd=objects, text=True)
    symbols = re.findall(r"^(\S+)\.o: (\w+) (\w)", listing, re.M)
    home = {symbol: module for module, symbol, kind in symbols if kind != "U"}
    for module, symbol, kind in symbols:
        by_compiler = symbol.startswith("__")  # such as __udivdi3, for a 64-bit division
        if kind == "U" and symbol in home and symbol not in upcalls and not by_compiler:
            yield Use(module, home[symbol], symbol)


def against_the_order(uses: Sequence[Use], order: Sequence[str]) -> Iterator[str]:
    modules = {module for use in uses for module in (use.user, use.used)}
    rank = {module: number for module in modules for number, part in enumerate(order)
            if f"{module}/".startswith(f"{part}/")}
    for module in sorted(modules - rank.keys()):
        yield f"{module} is in no part: give it a row in mm/README.md"
    for user, used, how in uses:
        if user in rank and used in rank and rank[used] < rank[user]:
            yield f"{user} uses {how}, but {order[rank[used]]} lies above {order[rank[user]]}"


def cycle(uses: Sequence[Use]) -> Iterator[str]:
    sorter: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
    reasons = {(user, used): how for user, used, how in uses if user != used}
    for user, used in reasons:
        sorter.add(used, user)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        ring = error.args[1]
        steps = (f"{user} uses {reasons[user, used]}" for user, used in zip(ring, ring[1:]))
        yield f"these modules form a cycle: {'; '.join(steps)}"


def problems(uses: Sequence[Use], order: Sequence[str]) -> list[str]:
    within_mm = [use for use in uses if use.user.startswith("mm/") and use.used.startswith("mm/")]
    return [*against_the_order(uses, order), *cycle(within_mm)]


def main(objects: str) -> int:
    uses = [*includes(build.ROOT), *calls(build.ROOT, Path(objects))]
    found = problems(uses, parts(build.ROOT))
    for problem in found:
        print(f"layers: {problem}", file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
