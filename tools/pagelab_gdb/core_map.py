"""`frames`: the core map of mm/structures/frame.h, and the policy's hand."""

import functools
from collections.abc import Callable

import gdb

from pagelab_gdb import kernel, page_tables, pages

ROWS, ROWS_BEFORE_HAND = 16, 4
MAPPINGS_SHOWN = 2
IO_WORDS = {"read": "being read", "write": "being written"}


def current_pool() -> kernel.Value:
    """The one from which the current process's next victim would come."""
    process = kernel.current_process()
    if process is not None and process["space"]:
        share = process["space"]["share"]
        for pool in (share["range_pool"], share["pool"]):
            if pool:
                return pool
    return kernel.variable("global_pool")


def frame_under_hand(pool: kernel.Value) -> int | None:
    """A hand at an empty slot comes to the next page first."""
    if not pool["policy"]["shows_hand"]:
        return None
    slots, hand = int(pool["slot_count"]), int(pool["hand"])
    for slot in (*range(hand, slots), *range(min(hand, slots))):
        if page := pool["slots"][slot]:
            core_map = kernel.variable("core_map")
            return int((int(page) - int(core_map)) // core_map.dereference().type.sizeof)
    return None


def describe(frame: kernel.Value, names: Callable[[], dict[int, str]]) -> str:
    state = kernel.enum_word(frame["state"], "frame_state")
    if not frame["vpage"]:
        return state
    mappings = list(kernel.members(frame["vpage"]["mappings"], "mapping"))
    bits = 0
    for mapping in mappings:
        bits |= page_tables.page_entry(mapping["space"]["directory"], int(mapping["address"]))
    referenced = bool(frame["referenced"] or bits & page_tables.ACCESSED)
    modified = bool(frame["modified"] or bits & page_tables.DIRTY)
    notes = [f"{int(mapping['address']):#010x} of {kernel.name_of(mapping['space'])}"
             for mapping in mappings[:MAPPINGS_SHOWN]]
    if not mappings:
        notes = [f"{names().get(int(frame['vpage']), 'a new page')}, which nobody maps"]
    if len(mappings) > MAPPINGS_SHOWN:
        notes.append(f"{len(mappings) - MAPPINGS_SHOWN} more")
    if io := IO_WORDS.get(kernel.enum_word(frame["request"]["io"], "io")):
        notes.append(io)
    return f"{state:8} {referenced:d} {modified:d}  {', '.join(notes)}"


def chosen_rows(argument: str, total: int, hand: int | None) -> range:
    words = argument.split()
    if words == ["all"]:
        return range(total)
    if len(words) > 2:
        raise gdb.error("usage: frames [FIRST [COUNT] | all]")
    numbers = [int(gdb.parse_and_eval(word)) for word in words]
    first = numbers[0] if numbers else max(min((hand or 0) - ROWS_BEFORE_HAND, total - ROWS), 0)
    if not 0 <= first < total:
        raise gdb.error(f"the frames are numbered from 0 to {total - 1}")
    return range(first, min(first + (numbers[1] if numbers[1:] else ROWS), total))


class Frames(kernel.Command):
    """Show the core map: each frame's state, r and m bits and page, and the policy's hand.
Usage: frames [FIRST [COUNT] | all]
The default is the 16 frames around the hand."""

    name = "frames"

    def run(self, argument: str) -> None:
        pool = current_pool()
        if not pool:
            raise gdb.error("the kernel has not made its core map yet")
        total, hand = int(kernel.variable("vm_settings")["frames"]), frame_under_hand(pool)
        rows = chosen_rows(argument, total, hand)
        counts = kernel.variable("frames_in_state")
        states = [f"{int(counts[state])} {kernel.enum_word(gdb.Value(state), 'frame_state')}"
                  for state in range(counts.type.range()[1] + 1) if counts[state]]
        print(f"{total} frames: {', '.join(states)}. Policy: {pool['policy']['name'].string()}")
        print("       frame  state    r m  page")
        core_map = kernel.variable("core_map")
        names = functools.cache(pages.names_in_objects)  # slow, and often not needed
        for index in rows:
            print(f"{'hand ->' if index == hand else '':7}{index:5}  "
                  f"{describe(core_map[index], names)}")
