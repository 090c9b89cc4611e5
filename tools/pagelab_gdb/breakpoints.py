"""Breakpoints for one program or one page. They are GDB's own, with a condition."""

import contextlib
import json

import gdb

from pagelab_gdb import kernel, symbols, traps

FILTERS = ("program", "pid", "address", "access")
RUNNING_NAME = "'kernel/process/sched.c'::processors[$_thread - 1].process->name"


def is_named(field: str, program: str) -> str:
    return f"$_streq({field}, {json.dumps(program[:symbols.NAME_LENGTH], ensure_ascii=False)})"


def parse_filters(argument: str) -> dict[str, str]:
    filters = {}
    for word in gdb.string_to_argv(argument):
        key, _, value = word.partition("=")
        if key not in FILTERS or not value:
            raise gdb.error(f"'{word}' is not one of {', '.join(f'{f}=...' for f in FILTERS)}")
        filters[key] = value
    if filters.get("access", "read") not in ("read", "write"):
        raise gdb.error("access is read or write")
    return filters


class AfterPanic(gdb.Breakpoint):
    """Keeps the machine for inspection once a panic has given its report."""

    def __init__(self) -> None:
        super().__init__("console_power_off", internal=True)

    def stop(self) -> bool:
        files = (frame.find_sal().symtab for frame in traps.stack())
        return any(file and file.filename.endswith("kernel/panic.c") for file in files)


def let_go() -> None:
    with contextlib.suppress(gdb.error):  # the machine may be gone before GDB's last word
        gdb.execute("detach", to_string=True)


class AtPowerOff(gdb.Breakpoint):
    """Says that the run is over, and lets go of the machine before it vanishes."""

    def __init__(self) -> None:
        super().__init__("emulator_power_off", internal=True)
        self.silent = True

    def stop(self) -> bool:
        frames = {frame.name(): frame for frame in traps.stack()}
        if "init_main" in frames and "report" not in frames:
            status = int(frames["console_power_off"].read_var("status"))
            print(f"The program has exited with status {status}, and the machine powers off.")
        else:
            print("The kernel has stopped, and the machine powers off.")
        gdb.post_event(let_go)
        return True


class BreakFault(kernel.Command):
    """Stop in page_fault at the faults that pass all the given filters.
Usage: break-fault [program=NAME] [pid=N] [address=EXPRESSION] [access=read|write]
An address stands for its whole page. With program=, it may use that program's symbols:
  break-fault program=onefault address=page"""

    name = "break-fault"
    needs_machine = False

    def run(self, argument: str) -> None:
        filters, tests = parse_filters(argument), []
        program = filters.get("program")
        with symbols.borrowed(program) if program else contextlib.nullcontext():
            if "address" in filters:
                page = kernel.address_of(filters["address"]) // kernel.PAGE_SIZE
                tests.append(f"address >> 12 == {page:#x}")
        if "pid" in filters:
            tests.append(f"space->pid == {int(gdb.parse_and_eval(filters['pid']))}")
        if "access" in filters:
            tests.append(f"access == ACCESS_{filters['access'].upper()}")
        if program:
            tests.append(is_named("space->name", program))
        gdb.Breakpoint("mm/fault.c:page_fault").condition = " && ".join(tests) or None


class BreakProgram(kernel.Command):
    """Stop in one user program, which need not have started, and in no other at the same address.
Usage: break-program NAME [LOCATION]
LOCATION is a function or FILE:LINE. The default is main."""

    name = "break-program"
    needs_machine = False

    def run(self, argument: str) -> None:
        words = gdb.string_to_argv(argument)
        if len(words) not in (1, 2):
            raise gdb.error("usage: break-program NAME [LOCATION]")
        program, location = [*words, "main"][:2]
        with symbols.borrowed(program):
            places = [line.pc for line in gdb.decode_line(location)[1]]
        addresses = [pc for pc in places if 0 < pc < kernel.KERNEL_BASE]
        if not addresses:
            raise gdb.error(f"{program} has no code at {location}")
        for address in addresses:
            gdb.Breakpoint(f"*{address:#x}").condition = is_named(RUNNING_NAME, program)
