"""Reading the stopped kernel's variables, and what all the commands have in common."""

from collections.abc import Iterator
from typing import Any

import gdb

Value = Any  # a gdb.Value

PAGE_SIZE = 4096
KERNEL_BASE = 0xC0000000  # user addresses end here, and the direct map of RAM begins
WORD_MASK = 0xFFFFFFFF
CR0_PAGING = 1 << 31


def image() -> Any:
    """The kernel's objfile. Names are looked up in it, because a program may use them too."""
    return gdb.lookup_objfile(gdb.current_progspace().filename)


def variable(name: str) -> Value:
    symbol = image().lookup_global_symbol(name) or image().lookup_static_symbol(name)
    if not symbol:
        raise gdb.error(f"the kernel has no variable {name}")
    return symbol.value()


def pointer_to(structure: str, address: int) -> Value:
    domain = gdb.SYMBOL_STRUCT_DOMAIN
    kind = image().lookup_static_symbol(structure, domain).type
    return gdb.Value(address).cast(kind.pointer())


def members(head: Value, structure: str) -> Iterator[Value]:
    """The structures on a list of lib/list.h, which are joined by their member `link`."""
    offset = int(pointer_to(structure, 0)["link"].address)
    link, seen = head["next"], {int(head.address)}
    while int(link) not in seen:  # a list that is half changed may not lead back to its head
        seen.add(int(link))
        yield pointer_to(structure, int(link) - offset)
        link = link["next"]


def enum_word(value: Value, enum: str) -> str:
    """FRAME_ACTIVE as "active"."""
    kind = image().lookup_static_symbol(enum, gdb.SYMBOL_STRUCT_DOMAIN).type
    return str(value.cast(kind)).rpartition("_")[2].lower()


def register(name: str) -> int:
    return int(gdb.newest_frame().read_register(name)) & WORD_MASK


def is_running() -> bool:
    return bool(gdb.selected_inferior().threads()) and bool(register("cr0") & CR0_PAGING)


def current_process() -> Value | None:
    """The one on the processor that GDB shows. Each processor is one of GDB's threads."""
    if not is_running():
        return None
    process = variable("processors")[gdb.selected_thread().num - 1]["process"]
    return process if process else None


def name_of(process: Value) -> str:
    """Of a process, or of an address space."""
    return f"{process['name'].string(errors='replace')} (pid {int(process['pid'])})"


def address_of(expression: str) -> int:
    """An array or a function stands for its address, as in C."""
    return int(gdb.parse_and_eval(f"(unsigned long)({expression})")) & WORD_MASK


class Command(gdb.Command):
    """A command whose failures are one line, and never a Python traceback."""

    name: str
    needs_machine = True

    def __init__(self) -> None:
        super().__init__(self.name, gdb.COMMAND_USER, gdb.COMPLETE_EXPRESSION)

    def invoke(self, argument: str, from_terminal: bool) -> None:
        self.dont_repeat()
        try:
            if self.needs_machine and not is_running():
                raise gdb.error("the kernel is not running")
            self.run(argument.strip())
        except gdb.error as error:
            raise gdb.GdbError(f"{self.name}: {error}") from None

    def run(self, argument: str) -> None:
        raise NotImplementedError
