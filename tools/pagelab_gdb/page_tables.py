"""`pte`: the walk that the MMU makes (Intel SDM volume 3, section 4.3)."""

import gdb

from pagelab_gdb import kernel, pages

PRESENT, WRITABLE, USER, ACCESSED, DIRTY, HUGE = 0x01, 0x02, 0x04, 0x20, 0x40, 0x80
FRAME_MASK, HUGE_FRAME_MASK = 0xFFFFF000, 0xFFC00000


def indexes(address: int) -> tuple[int, int]:
    return address >> 22, address >> 12 & 0x3FF


def entry_address(table: int, index: int) -> int:
    """`table` is a physical address, or an entry that holds one."""
    return kernel.KERNEL_BASE + (table & FRAME_MASK) + 4 * index


def entry(table: int, index: int) -> int:
    address = entry_address(table, index)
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
    first = int(kernel.variable("core_map")["request"]["frame"])
    index = (physical - first) // kernel.PAGE_SIZE
    return f", in frame {index}" if 0 <= index < kernel.variable("vm_settings")["frames"] else ""


class Pte(kernel.Command):
    """Walk from CR3 to an address's frame, and decode each entry on the way.
If the page is not present, say where it is.
Usage: pte [ADDRESS]
ADDRESS is an expression, such as 0x8048000, $esp or &counter. The default is CR2."""

    name = "pte"

    def run(self, argument: str) -> None:
        address = kernel.address_of(argument) if argument else kernel.register("cr2")
        upper, lower = indexes(address)
        offset, cr3 = address % kernel.PAGE_SIZE, kernel.register("cr3")
        print(f"{address:#010x}: directory index {upper}, table index {lower}, offset {offset:#x}")
        bits, place = entry(cr3, upper), entry_address(cr3, upper)
        huge = bool(bits & HUGE)
        walk = {"CR3": f"{cr3:#010x}",
                f"PDE[{upper}]": f"{bits:#010x}  {in_words(bits, huge)}{', 4 MiB' * huge}"}
        if bits & PRESENT and not huge:
            bits, place = entry(bits, lower), entry_address(bits, lower)
            walk[f"PTE[{lower}]"] = f"{bits:#010x}  {in_words(bits, True)}"

        notes = {"entry": f"to stop when the kernel changes it: watch *(unsigned *){place:#010x}"}
        if bits & PRESENT:
            mask = HUGE_FRAME_MASK if huge else FRAME_MASK
            physical = bits & mask | address & ~mask
            walk["physical"] = f"{physical:#010x}{frame_number(physical)}"
        else:
            notes = {"page": pages.whereabouts(entry_address(cr3, 0), address), **notes}
        for label, text in {**notes, **walk}.items():
            print(f"  {label:10}{text}")
