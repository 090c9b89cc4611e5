"""`pte`: the walk that the MMU makes (Intel SDM volume 3, section 4.3)."""

import gdb

from pagelab_gdb import kernel

PRESENT, WRITABLE, USER, ACCESSED, DIRTY, HUGE = 0x01, 0x02, 0x04, 0x20, 0x40, 0x80
FRAME_MASK, HUGE_FRAME_MASK = 0xFFFFF000, 0xFFC00000


def indexes(address: int) -> tuple[int, int]:
    return address >> 22, address >> 12 & 0x3FF


def entry(table: int, index: int) -> int:
    """`table` is a physical address, or an entry that holds one."""
    address = kernel.KERNEL_BASE + (table & FRAME_MASK) + 4 * index
    return int.from_bytes(bytes(gdb.selected_inferior().read_memory(address, 4)), "little")


def page_entry(directory: kernel.Value, address: int) -> int:
    """The entry of a 4 KiB page in any address space, or 0."""
    upper, lower = indexes(address)
    table = int(directory["entries"][upper])
    return entry(table, lower) if table & (PRESENT | HUGE) == PRESENT else 0


def in_words(bits: int, maps_page: bool) -> str:
    if not bits & PRESENT:
        return "not present"
    words = ["present", "writable" if bits & WRITABLE else "read-only"]
    words += ["user" if bits & USER else "kernel"]
    words += ["accessed" if bits & ACCESSED else "not accessed"]
    if maps_page:
        words += ["dirty" if bits & DIRTY else "clean"]
    return ", ".join(words)


def frame_number(physical: int) -> str:
    index = (physical - int(kernel.variable("first_frame"))) // kernel.PAGE_SIZE
    return f", in frame {index}" if 0 <= index < kernel.variable("vm_settings")["frames"] else ""


class Pte(kernel.Command):
    """Walk from CR3 to an address's frame, and decode each entry on the way.
Usage: pte [ADDRESS]
ADDRESS is an expression, such as 0x8048000, $esp or &counter. The default is CR2."""

    name = "pte"

    def run(self, argument: str) -> None:
        address = kernel.address_of(argument) if argument else kernel.register("cr2")
        upper, lower = indexes(address)
        offset, cr3 = address % kernel.PAGE_SIZE, kernel.register("cr3")
        print(f"{address:#010x}: directory index {upper}, table index {lower}, offset {offset:#x}")
        print(f"  CR3       {cr3:#010x}")
        bits = entry(cr3, upper)
        huge = bool(bits & HUGE)
        print(f"  {f'PDE[{upper}]':10}{bits:#010x}  {in_words(bits, huge)}{', 4 MiB' * huge}")
        if bits & PRESENT and not huge:
            bits = entry(bits, lower)
            print(f"  {f'PTE[{lower}]':10}{bits:#010x}  {in_words(bits, True)}")
        if bits & PRESENT:
            mask = HUGE_FRAME_MASK if huge else FRAME_MASK
            physical = bits & mask | address & ~mask
            print(f"  physical  {physical:#010x}{frame_number(physical)}")
