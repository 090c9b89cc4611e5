"""What runs inside GDB: symbols for the kernel and the running program, and PageLab's commands."""

import contextlib
from pathlib import Path

import gdb

from pagelab_gdb import breakpoints, core_map, kernel, page_tables, processes, symbols, traps

SETTINGS = (
    "confirm off",
    "pagination off",
    "architecture i386",
    "print entry-values if-needed",
    "disassembly-flavor intel",
    "trust-readonly-sections on",  # so that code can be listed before its page is in memory
)
HINT = "PageLab adds fault, pte, frames, procs, break-fault, break-program: see `help NAME`."


class Hexadecimal:
    def __init__(self, value: kernel.Value) -> None:
        self.value = value

    def to_string(self) -> str:
        return f"{int(self.value):#010x}"


def address_printer(value: kernel.Value) -> Hexadecimal | None:
    is_address = value.type.name in ("vaddr_t", "paddr_t") and not value.is_optimized_out
    return Hexadecimal(value) if is_address else None


def start(root: str, build: str, host_programs: list[str], target: str) -> None:
    for setting in SETTINGS:
        gdb.execute(f"set {setting}", to_string=True)
    gdb.execute(f"file {symbols.quoted(Path(build) / 'debug/kernel.elf')}", to_string=True)
    gdb.execute(f"directory {symbols.quoted(Path(root))}", to_string=True)
    symbols.follow([*Path(build).glob("user/*"), *map(Path, host_programs)])
    traps.install()
    for command in (traps.Fault, page_tables.Pte, core_map.Frames, processes.Procs,
                    breakpoints.BreakFault, breakpoints.BreakProgram):
        command()
    gdb.pretty_printers.append(address_printer)
    breakpoints.AfterPanic()
    breakpoints.AtPowerOff()
    gdb.execute(f"target remote {target}", to_string=True)
    print(HINT)


def run_to_fault() -> None:
    """Goes to the first fault of a program's own. Before it, exec faults as it builds the stack."""
    first = gdb.Breakpoint("page_fault", internal=True)
    first.condition = "$trap()->cs & 3"
    first.silent = True
    with contextlib.suppress(gdb.error):
        gdb.execute("continue", to_string=True)
    # Some versions of GDB have let go of the machine by now, and others are about to.
    if not kernel.is_running() or gdb.newest_frame().name() == "emulator_power_off":
        gdb.execute("quit 125")  # the kernel refused to boot, and has said why
    reached = first.hit_count
    first.delete()
    if reached:
        gdb.execute("fault")
        gdb.execute("frame")
