"""Trap frames: `fault`, $trap(), and their line in a backtrace.

arch/x86/trap_entry.asm tells GDB how to unwind one, as it would a Unix signal frame.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import gdb
from gdb.FrameDecorator import FrameDecorator

from pagelab_gdb import kernel

PAGE_FAULT, SYSTEM_CALL, FIRST_IRQ = 14, 0x80, 32
CALL, TURN = 48, 49  # VECTOR_CALL and VECTOR_TURN of arch/x86/trap.h
# Intel SDM volume 3, section 4.7: what each bit of the error code says when clear, and when set.
ERROR_BITS = (
    ("P", "the page was not present", "the page was present, but forbids this access"),
    ("W", "the access was a read or an instruction fetch", "the access was a write"),
    ("U", "the processor was in kernel mode", "the processor was in user mode"),
)


def stack() -> Iterator[Any]:
    frame = gdb.newest_frame()
    while frame:
        yield frame
        frame = frame.older()


def trap_in(frame: Any) -> kernel.Value:
    """It is on top of the stack when trap_dispatch is called."""
    return kernel.pointer_to("trap_frame", int(frame.read_register("esp")))


def trap_frames() -> Iterator[Any]:
    return (frame for frame in stack() if frame.type() == gdb.SIGTRAMP_FRAME)


def describe(trap: kernel.Value) -> str:
    vector = int(trap["vector"])
    kind = f"interrupt {vector - FIRST_IRQ}" if vector >= FIRST_IRQ else f"exception {vector}"
    kind = {PAGE_FAULT: "page fault", SYSTEM_CALL: "system call", TURN: "end of a turn",
            CALL: "interrupt from another processor"}.get(vector, kind)
    return f"{kind} in {'user' if trap['cs'] & 3 else 'kernel'} mode"


def place(frame: Any) -> str:
    line = frame.find_sal()
    text = f", in {frame.name()}" if frame.name() else ""
    return text + (f" at {line.symtab.filename}:{line.line}" if line.symtab else "")


class Fault(kernel.Command):
    """Put the page fault that is being handled into words: CR2, the error code and the instruction.
Usage: fault"""

    name = "fault"

    def run(self, argument: str) -> None:
        frame = next((f for f in trap_frames() if trap_in(f)["vector"] == PAGE_FAULT), None)
        if frame is None:
            raise gdb.error("no page fault is being handled; break-fault stops at the next")
        trap, cr2 = trap_in(frame), kernel.register("cr2")
        print(f"Page fault of {kernel.name_of(kernel.current_process())}")
        print(f"  CR2    {cr2:#010x}{self.remark(cr2)}")
        print(f"  EIP    {int(trap['eip']):#010x}{place(frame.older())}")
        print(f"  error  {int(trap['error']):#x}")
        for bit, (letter, *meanings) in enumerate(ERROR_BITS):
            value = int(trap["error"]) >> bit & 1
            print(f"    {letter}={value}  {meanings[value]}")

    def remark(self, cr2: int) -> str:
        for frame in stack():
            if frame.name() == "page_fault" and (own := int(frame.read_var("address"))) != cr2:
                return f", from a later fault: this one slept, and is at {own:#010x}"
        return f", page {cr2 // kernel.PAGE_SIZE:#x}"


class Trap(gdb.Function):
    """The innermost trap frame on this kernel stack, as in: print/x *$trap()"""

    def invoke(self) -> kernel.Value:
        for frame in trap_frames():
            return trap_in(frame)
        raise gdb.GdbError("there is no trap frame on this stack")


class TrapLine(FrameDecorator):
    def function(self) -> str:
        return f"<trap frame: {describe(trap_in(self.inferior_frame()))}>"


class TrapFilter:
    """Names a trap frame for what it is, where GDB would say "signal handler called"."""

    name, priority, enabled = "pagelab-traps", 100, True

    def filter(self, lines: Iterable[Any]) -> Iterator[Any]:
        for line in lines:
            yield TrapLine(line) if line.inferior_frame().type() == gdb.SIGTRAMP_FRAME else line


def install() -> None:
    Trap("trap")
    gdb.frame_filters[TrapFilter.name] = TrapFilter()
