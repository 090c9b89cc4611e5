"""What the kernel knows of a page that the page table does not: see mm/structures/vpage.h."""

from collections.abc import Iterator

import gdb

from pagelab_gdb import kernel

SPARSE_BITS, SPARSE_LEVELS = 7, 3  # mm/support/sparse.h
FANOUT = 1 << SPARSE_BITS


def sparse_node(address: int) -> list[int]:
    data = bytes(gdb.selected_inferior().read_memory(address, 4 * FANOUT))
    return [int.from_bytes(data[at:at + 4], "little") for at in range(0, len(data), 4)]


def sparse_get(array: kernel.Value, index: int) -> int:
    entry = int(array["root"]) if index < FANOUT ** SPARSE_LEVELS else 0
    for level in reversed(range(SPARSE_LEVELS)):
        entry = entry and sparse_node(entry)[(index >> level * SPARSE_BITS) % FANOUT]
    return entry


def sparse_items(node: int, levels: int = SPARSE_LEVELS, first: int = 0
                 ) -> Iterator[tuple[int, int]]:
    """Each index and entry under a node."""
    if node and not levels:
        yield first, node
    elif node:
        for offset, child in enumerate(sparse_node(node)):
            yield from sparse_items(child, levels - 1, first * FANOUT + offset)


def names_in_objects() -> dict[int, str]:
    """What each page of a file or of shared memory is, by the address of its vpage."""
    names = {}
    for each in kernel.members(kernel.variable("all_objects"), "object"):
        label = each["label"].string(errors="replace")
        owner = f"the file {label}" if each["is_file"] else "shared memory"
        for index, vpage in sparse_items(int(each["pages"]["root"])):
            names[vpage] = f"page {index} of {owner}"
    return names


def place_of(vpage: kernel.Value) -> str:
    if frame := vpage["frame"]:
        number = int(frame - kernel.variable("core_map"))
        return {
            "reading": f"being read into frame {number}",
            "leaving": f"being written from frame {number}, on its way to the free pool",
            "pooled": f"in the free pool, in frame {number}",
        }.get(kernel.enum_word(frame["state"], "frame_state"),
              f"in frame {number}; only this entry is lacking")
    if vpage["in_file"]:
        return "in its file"
    if vpage["stored"]:
        return f"in swap block {int(vpage['block'])}"
    return "all zeros, so it has neither a frame nor a swap block"


def region_at(space: kernel.Value, address: int) -> kernel.Value | None:
    """Walks down the space's tree of regions."""
    offset = int(kernel.pointer_to("region", 0)["node"].address)
    node, seen = space["regions"]["root"], set()
    while node and int(node) not in seen:  # a tree that is half changed may have a loop
        seen.add(int(node))
        region = kernel.pointer_to("region", int(node) - offset)
        if region["start"] <= address < region["end"]:
            return region
        node = node["child"][int(region["end"] <= address)]
    return None


def whereabouts(directory: int, address: int) -> str:
    """Of the page at an address that is not present in the page directory there."""
    spaces = kernel.members(kernel.variable("all_spaces"), "space")
    space = next((each for each in spaces if int(each["directory"]) == directory), None)
    region = None if space is None else region_at(space, address)
    if space is None or region is None:
        return "in no region"
    if region["huge"]:
        return "part of a 4 MiB page, which is never paged out"
    if mapping := sparse_get(space["mappings"], address // kernel.PAGE_SIZE):
        return place_of(kernel.pointer_to("mapping", mapping)["vpage"])
    if not region["object"]:
        return "never touched"
    index = int(region["first_page"]) + (address - int(region["start"])) // kernel.PAGE_SIZE
    if vpage := sparse_get(region["object"]["pages"], index):
        return f"never touched by this process, and {place_of(kernel.pointer_to('vpage', vpage))}"
    return "never touched"
