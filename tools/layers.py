"""Checks that the kernel's includes and calls point one way: layers.py FOLDER_OF_OBJECT_FILES.

A module is a source file with its header. It depends on another if it includes that one's header,
or if its object file uses a symbol that the other's defines. The objects must be unoptimised, so
that no call has vanished.

It also holds kernel/ to the headers that mm/ offers it, and the first reading to its length.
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


def rows(readme: Path, pattern: str) -> list[str]:
    return re.findall(rf"^\| `{pattern}` \|", readme.read_text(), re.M)


def parts(root: Path) -> list[str]:
    """From the top down. The order within kernel/ and mm/ is that of the table in its README."""
    within = [f"{folder}/{row}" for folder in ("kernel", "mm")
              for row in rows(root / folder / "README.md", r"(\w+)/?")]
    return ["boot", *within, "arch", "lib"]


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
        yield f"{module} is in no part: give it a row in {module.split('/')[0]}/README.md"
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
    ordered = [use for use in uses if use.used.startswith(("kernel/", "mm/"))]
    return [*against_the_order(uses, order), *cycle(ordered)]


def code_of(path: Path) -> str:
    return re.sub(r'/\*.*?\*/|"(?:\\.|[^"\\\n])*"', " ", path.read_text(), flags=re.S)


def declared_in(header: Path) -> set[str]:
    """Its functions and macros."""
    pattern = r"^(?:#define |(?!typedef)\w[\w *]*?)(\w+)\("
    return set(re.findall(pattern, code_of(header), re.M))


def past_the_way_in(root: Path, uses: Sequence[Use]) -> Iterator[str]:
    """Where kernel/ reaches into mm/ other than by the headers of mm/README.md."""
    public = rows(root / "mm/README.md", r"(mm/\S+\.h)")
    texts = "".join((root / header).read_text() for header in public)
    offered = {*public, *UPCALL_HEADERS, *re.findall(r'^#include "(mm/.*)"', texts, re.M)}
    words = {word for header in offered for word in re.findall(r"\w+", code_of(root / header))}
    private = {name for header in (root / "mm").rglob("*.h") for name in declared_in(header)}
    found = {(user, how) for user, used, how in uses
             if user.startswith("kernel/") and used.startswith("mm/") and how not in public}
    for path in (root / "kernel").rglob("*.[ch]"):  # what is inline leaves no symbol
        called = set(re.findall(r"(?<![\w.>])(\w+)\(", code_of(path)))
        found |= {(str(path.relative_to(root).with_suffix("")), name) for name in called & private}
    for user, name in sorted(found):
        if name not in words:
            yield f"{user} uses {name}, which mm/README.md does not offer it"


def first_reading(root: Path) -> Iterator[str]:
    """The manual says how long it is. In its table, a bare name lies in the folder before it."""
    text = (root / "docs/architecture.md").read_text().split("## A first reading")[1]
    promised = int(re.findall(r"about ([\d,]+) lines", text)[0].replace(",", ""))
    lines, folder = 0, root
    for name in re.findall(r"`(\S+)`", "".join(re.findall(r"^\| \d \|.*", text, re.M))):
        path = root / name if "/" in name else folder / name
        lines, folder = lines + len(path.read_text().splitlines()), path.parent
    if abs(lines - promised) > promised / 20:
        yield f"the first reading has {lines} lines, and docs/architecture.md says {promised}"


def main(objects: str) -> int:
    uses = [*includes(build.ROOT), *calls(build.ROOT, Path(objects))]
    found = [*problems(uses, parts(build.ROOT)), *past_the_way_in(build.ROOT, uses),
             *first_reading(build.ROOT)]
    for problem in found:
        print(f"layers: {problem}", file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
