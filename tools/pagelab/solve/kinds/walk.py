"""The walk through page tables of several levels: each index, each entry's address, the result.

example: pagelab solve walk --fields 10,10,12 --entry-size 4 --root 0x5000 \\
             --frames 0x91,0x2c4 0xc83a7f4
"""

from argparse import ArgumentParser, Namespace

from pagelab.errors import UserError
from pagelab.solve import givens, show
from pagelab.solve.working import Field, Working, split


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--fields", type=givens.list_of(givens.bits), required=True, metavar="BITS,...",
        help="the width of each level's index, from the top, and last that of the offset")
    add("--entry-size", type=givens.size, metavar="SIZE")
    add("--root", type=givens.amount, metavar="ADDRESS", help="where the top table lies")
    add("--frames", type=givens.list_of(givens.frame), metavar="FRAME,...",
        help="what each level's entry holds; end with - for one that is not present")
    add("--entries", choices=["frames", "addresses"], default="frames",
        help="entries hold frame numbers (default), or addresses with flags in the offset's bits")
    add("address", type=givens.address, metavar="ADDRESS")


def check(given: Namespace) -> None:
    levels, width = len(given.fields) - 1, sum(given.fields)
    if levels == 0 or width > givens.MOST_BITS:
        raise UserError(f"--fields needs at least an index and an offset, as in 10,10,12, and at "
                        f"most {givens.MOST_BITS} bits in all")
    if given.address.value >> width:
        raise UserError(f"{show.number(*given.address)} exceeds the {width} bits of --fields")
    if given.root is None and given.frames is None:
        return
    if None in (given.root, given.frames, given.entry_size):
        raise UserError("to follow the tables, give all of --root, --frames and --entry-size")
    if None in given.frames[:-1]:
        raise UserError("the walk ends at an entry that is not present, so - must end --frames")
    if len(given.frames) > levels or (len(given.frames) < levels and None not in given.frames):
        raise UserError(f"--fields has {show.plural(levels, 'level')}, so --frames needs "
                        f"{show.plural(levels, 'number')}, not {len(given.frames)}")
    if given.root % given.entry_size and given.entry_size.bit_count() == 1:
        raise UserError(f"--root {given.root:#x} is not a multiple of the entry size: give the "
                        "table's address, not its frame")
    for held in given.frames:
        if held and held.bit_length() > 8 * given.entry_size:
            raise UserError(f"an entry of {show.size(given.entry_size)} cannot hold {held:#x}")


def solve(given: Namespace, work: Working) -> dict[str, object]:
    check(given)
    *indexes, offset = split(given.address.value, given.fields)
    page_size, in_hex = 1 << given.fields[-1], given.address.in_hex

    def text(value: int) -> str:
        return show.number(value, in_hex)

    work.say(f"Write {text(given.address.value)} in binary, and cut it into an index for each "
             "level and an offset.")
    names = [*(f"level {level}" for level in range(1, len(given.fields))), "offset"]
    work.bits(list(map(Field, names, given.fields)), *given.address)
    found = f"indexes {show.listed(indexes)}; offset {text(offset)}"
    if given.root is None:
        work.answer(f"{found}.")
        return {"indexes": indexes, "offset": offset}

    entries: list[int] = []
    start = given.root  # of the table that is read next, and in the end of the page
    for level, (index, held) in enumerate(zip(indexes, given.frames), 1):
        entries.append(start + index * given.entry_size)
        work.say(f"Level {level}: the table is at {text(start)}.")
        work.step("entry's address", "table + index × entry size",
                  f"{text(start)} + {text(index)} × {given.entry_size}", text(entries[-1]))
        following = "page's start" if level == len(indexes) else "next table"
        if held is None:
            work.say("That entry is not present, so the walk ends in a page fault.")
        elif given.entries == "frames":
            start = held * page_size
            work.step(following, "entry's frame × page size", f"{text(held)} × {text(page_size)}",
                      text(start))
        else:
            start = held - held % page_size
            work.step(following, "entry - its flags", f"{text(held)} - {text(held % page_size)}",
                      text(start))
    physical = None if None in given.frames else start + offset
    if physical is not None:
        work.step("physical", "page's start + offset", f"{text(start)} + {text(offset)}",
                  show.both_bases(physical, in_hex))
    if given.entries == "frames":
        work.convention("an entry holds a frame number. If it holds an address with flags in its "
                        "low bits, as on x86, give --entries addresses.")
    else:
        work.convention("an entry holds an address, and the flags in its low bits are not looked "
                        "at. If it holds a frame number, give --entries frames.")
    outcome = "a page fault" if physical is None else f"physical address {text(physical)}"
    work.answer(f"{found}; entries at {show.listed(map(text, entries))}; {outcome}.")
    unread = [None] * (len(indexes) - len(entries))
    return {"indexes": indexes, "offset": offset, "entry_addresses": [*entries, *unread],
            "physical": physical}
