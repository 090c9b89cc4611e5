"""Checks that the policies use only what both engines have: policy_rules.py NM OBJECT...

The host has a C library and floating point, and the kernel has neither. So the host engine and the
kernel both wait for this check of the kernel's own object files, and a slip gets the same message
whichever of them is being built.
"""

import re
import subprocess
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

INTERFACE = ["mm/policy/policy.h", "mm/support/pool.h", "lib/format.h", "lib/panic.h",
             "lib/string.h", "arch/x86/divide.c"]
MOST_STATIC_BYTES = 2560 * 1024  # the whole kernel has 3 MiB: see linker.ld

# Without floating-point registers GCC calls helpers, such as __muldf3 to multiply two doubles.
FLOATING_POINT = r"__[a-z]+[sdxt][fc]([sd]i|[sdxt]f)?\d?|(sqrt|pow|exp|log2?|floor|ceil|fabs)[fl]?"
NO_FLOATING_POINT = ("the kernel has no floating point, so a policy cannot compute with double or "
                     "float. Use whole numbers: for x * 0.9, write x * 9 / 10")
REPLACEMENTS = {
    r"(__)?v?sn?printf(_chk)?": "format(text, size, ...)",
    r"(__)?v?[fd]?printf(_chk)?|f?puts|f?putc|putchar|fwrite|fflush|stdout|stderr|write":
        "policy_printf(...)",
    r"malloc|calloc|realloc": "policy_alloc(size)",
    r"free": "policy_free(memory)",
    r"s?rand(om|_r)?": "random_below(&pool->random, limit), from lib/random.h",
    r"time|clock|clock_gettime|gettimeofday": "pool->now",
    r"assert|__assert_fail": "the assert of lib/panic.h",
    r"abort|exit": "panic(...), from lib/panic.h",
}


class Symbol(NamedTuple):
    file: str  # an object file
    name: str
    kind: str  # nm's letter: U if it is only used, and in lower case if it is static
    size: int


def symbols_of(nm: str, objects: Sequence[str]) -> list[Symbol]:
    listing = subprocess.check_output([nm, "-AP", *objects], text=True)
    return [Symbol(file, name, kind, int(size or "0", 16)) for file, name, kind, size in
            re.findall(r"^(.+): (\S+) (\w) *\w* *(\w*)$", listing, re.M)]


def declared_in(files: Iterable[Path]) -> dict[str, Path]:
    """The functions and variables that these files offer to others."""
    pattern = r"^(?!static|typedef)\w[\w *]*?(\w+)\(|^extern [\w *]*?(\w+)[;,\[]"
    return {function or variable: file for file in files
            for function, variable in re.findall(pattern, file.read_text(), re.M)}


def place(nm: str, symbol: Symbol) -> str:
    """The source file, and the line if the debugging information has it."""
    source = re.sub(r".*(mm/policy/.*)\.o", r"\1.c", symbol.file)
    listing = subprocess.check_output([nm, "-l", symbol.file], text=True)
    line = re.search(rf" {re.escape(symbol.name)}\t.*{re.escape(source)}(:\d+)", listing)
    return source + (line[1] if line else "")


def why_it_is_missing(name: str) -> str:
    if re.fullmatch(FLOATING_POINT, name):
        return NO_FLOATING_POINT
    for pattern, replacement in REPLACEMENTS.items():
        if re.fullmatch(pattern, name):
            return f"the kernel has no C library, so a policy cannot use {name}. Use {replacement}"
    return (f"a policy cannot use {name}. It has mm/policy/policy.h, mm/policy/parts/ and "
            "lib/string.h, but neither the C library nor the compiler's. Write it yourself")


def slips(symbols: Sequence[Symbol]) -> Iterator[tuple[Symbol, str]]:
    exported = [each for each in symbols if each.kind.isupper() and each.kind != "U"]
    available = {*declared_in(map(Path, INTERFACE)), *(each.name for each in exported)}
    for symbol in symbols:
        if symbol.kind == "U" and symbol.name not in available:
            yield symbol, why_it_is_missing(symbol.name)

    taken = declared_in(header for folder in ("arch", "kernel", "lib", "mm")
                        for header in Path(folder).rglob("*.h") if "policy" not in header.parts)
    for symbol in exported:
        if symbol.name in taken:
            yield symbol, (f"the kernel has a {symbol.name} of its own, in {taken[symbol.name]}. "
                           "Declare yours static")

    if sum(each.size for each in symbols) > MOST_STATIC_BYTES:
        largest = max(symbols, key=lambda each: each.size)
        yield largest, (f"{largest.name} takes {largest.size // 1024} KiB, and the kernel has "
                        f"{MOST_STATIC_BYTES // 1024} KiB for all policies. Use policy_alloc(size)")


def main(nm: str, *objects: str) -> int:
    found = {(symbol.file, text): symbol for symbol, text in slips(symbols_of(nm, objects))}
    for (_, text), symbol in found.items():
        print(f"{place(nm, symbol)}: error: {text}.", file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
