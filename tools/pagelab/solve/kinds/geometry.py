"""The fields of an address, the size of a page table, its levels, and the TLB's tag and reach.

example: pagelab solve geometry --address-bits 36 --page-size 8K --entry-size 8 --tlb 64
"""

from argparse import ArgumentParser, Namespace

from pagelab.errors import UserError
from pagelab.solve import givens, show
from pagelab.solve.working import Field, Working


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--address-bits", type=givens.bits, required=True, metavar="N", help="of a virtual address")
    add("--page-size", type=givens.size, required=True, metavar="SIZE")
    add("--entry-size", type=givens.size, metavar="SIZE",
        help="of a page-table entry; if left out, the least that --physical-bits allows")
    add("--physical-bits", type=givens.bits, metavar="N", help="of a physical address")
    add("--flag-bits", type=givens.between(0, 64), default=0, metavar="N",
        help="bits of an entry that are not its frame number (default 0)")
    add("--levels", type=givens.bits, metavar="N",
        help="if left out, as many as let each table fit in a page")
    add("--split", choices=["pages", "even"], default="pages",
        help="the lower tables fill a page each (default), or the levels share the bits evenly")
    add("--mapped", type=givens.size, metavar="SIZE",
        help="also count the tables of a process that uses this much, from address 0")
    add("--tlb", type=givens.size, metavar="ENTRIES")
    add("--tlb-ways", type=givens.size, metavar="N", help="if left out, fully associative")


def entry_size(given: Namespace, frame_bits: int | None, work: Working) -> int | None:
    size: int | None = given.entry_size
    needed = (frame_bits or 0) + given.flag_bits
    if size is None and frame_bits is not None:
        size = -(-needed // 8)
        work.step("entry size", "(frame bits + flag bits) / 8, rounded up",
                  f"ceil(({frame_bits} + {given.flag_bits}) / 8)", show.size(size))
        work.convention("an entry has the fewest whole bytes. For another size, give --entry-size.")
    if size is None:
        if given.levels or given.mapped:
            raise UserError("--levels and --mapped need --entry-size")
        return None
    if needed > 8 * size:
        raise UserError(f"an entry of {show.size(size)} cannot hold {needed} bits of frame number "
                        "and flags")
    if 2 * size > given.page_size:
        raise UserError(f"a page of {show.size(given.page_size)} cannot hold two entries of "
                        f"{show.size(size)}; --entry-size is in bytes")
    if frame_bits is not None:
        work.step("bits left for flags", "entry bits - frame bits", f"{8 * size} - {frame_bits}",
                  8 * size - frame_bits)
    return size


def level_bits(given: Namespace, page_bits: int, entry: int, work: Working) -> list[int]:
    """From the top level down."""
    per_page = given.page_size // entry
    full = per_page.bit_length() - 1
    work.say("A table that fits in one page can use only so many bits of the page number.")
    work.step("entries in a page", "page size / entry size", f"{given.page_size} / {entry}",
              per_page)
    work.step("index bits", "log2(entries in a page)", f"log2({1 << full})", full)
    levels = given.levels or -(-page_bits // full)
    if not given.levels:
        work.step("levels", "page bits / index bits, rounded up", f"ceil({page_bits} / {full})",
                  levels)
    if levels > page_bits:
        raise UserError(f"{levels} levels cannot share a page number of {page_bits} bits")
    top = page_bits - (levels - 1) * full
    if levels == 1:
        return [page_bits]
    if given.split == "pages" and top > 0:
        work.step("top level's bits", "page bits - lower levels × index bits",
                  f"{page_bits} - {levels - 1} × {full}", top)
        work.convention("each lower table fills a page, and the top level takes the bits that "
                        "remain. To share the bits evenly, give --split even.")
        return [top] + [full] * (levels - 1)
    work.convention("the levels share the bits evenly, and the lower ones take any that are over. "
                    + ("For lower tables that fill a page, give --split pages." if top > 0 else
                       "There are too few bits for each lower table to fill a page."))
    return [(page_bits + level) // levels for level in range(levels)]


def mapped_table_bytes(given: Namespace, widths: list[int], entry: int, work: Working) -> int:
    if given.mapped > 1 << given.address_bits:
        raise UserError(f"--mapped is more than addresses of {given.address_bits} bits can reach")
    needed = -(-given.mapped // given.page_size)
    work.say(f"{show.size(given.mapped)} is {show.plural(needed, 'page')}. Each needs an entry at "
             "the lowest level, and each table needs an entry at the level above it.")
    rows = []
    for level, width in reversed(list(enumerate(widths, 1))):
        count = -(-needed // (1 << width))
        rows.append([level, needed, 1 << width, count, count * (entry << width)])
        needed = count
    work.table(["level", "entries used", "entries in a table", "tables", "bytes"], rows)
    total: int = sum(row[-1] for row in rows)
    work.step("all tables", " + ".join(str(row[-1]) for row in rows), show.size(total))
    return total


def tlb_tag_bits(given: Namespace, offset_bits: int, work: Working) -> int:
    page_bits: int = given.address_bits - offset_bits
    ways = given.tlb_ways or given.tlb
    if given.tlb % ways:
        raise UserError(f"a TLB of {given.tlb} entries cannot be divided into sets of {ways} ways")
    set_bits = givens.exponent(given.tlb // ways, "the number of TLB sets, entries / ways,")
    if set_bits > page_bits:
        raise UserError(f"the TLB has {given.tlb // ways} sets, and there are only "
                        f"{1 << page_bits} pages")
    work.say("The low bits of the page number choose a set of the TLB, and the rest is the tag.")
    work.step("sets", "entries / ways", f"{given.tlb} / {ways}", given.tlb // ways, f"2^{set_bits}")
    work.step("tag bits", "page bits - set bits", f"{page_bits} - {set_bits}", page_bits - set_bits)
    work.step("reach", "entries × page size", f"{given.tlb} × {show.size(given.page_size)}",
              show.size(given.tlb * given.page_size))
    work.bits([Field("tag", page_bits - set_bits), Field("set", set_bits),
               Field("offset", offset_bits)])
    if not given.tlb_ways:
        work.convention("the TLB is fully associative. For one with sets, give --tlb-ways.")
    return page_bits - set_bits


def bits_above(offset_bits: int, width: int, flag: str, what: str, work: Working) -> int:
    if width <= offset_bits:
        raise UserError(f"{flag} {width} leaves no bits for a {what} number, as the offset takes "
                        f"{offset_bits}")
    work.step(f"{what} bits", f"{flag[2:].replace('-', ' ')} - offset bits",
              f"{width} - {offset_bits}", width - offset_bits)
    return width - offset_bits


def solve(given: Namespace, work: Working) -> dict[str, object]:
    if given.tlb_ways and not given.tlb:
        raise UserError("--tlb-ways needs --tlb, the number of entries")
    offset_bits = givens.exponent(given.page_size, "the page size")
    work.say("The offset picks a byte within a page. The bits above it are the page number.")
    work.step("offset bits", "log2(page size)", f"log2({given.page_size})", offset_bits)
    page_bits = bits_above(offset_bits, given.address_bits, "--address-bits", "page", work)
    frame_bits = given.physical_bits and bits_above(offset_bits, given.physical_bits,
                                                    "--physical-bits", "frame", work)
    entry = entry_size(given, frame_bits, work)
    fields: dict[str, object] = {"offset_bits": offset_bits, "page_bits": page_bits}
    found = [f"{offset_bits} offset bits", f"{page_bits} page bits"]
    if frame_bits:
        fields["frame_bits"] = frame_bits
        found.append(f"{frame_bits} frame bits")
    if entry:
        work.step("flat table", "pages × entry size", f"2^{page_bits} × {entry}",
                  show.size(entry << page_bits))
        if frame_bits:
            fields["inverted_table_bytes"] = entry << frame_bits
            work.step("inverted table", "frames × entry size", f"2^{frame_bits} × {entry}",
                      show.size(entry << frame_bits))
        widths = level_bits(given, page_bits, entry, work)
        work.bits([*(Field(f"level {level}", width) for level, width in enumerate(widths, 1)),
                   Field("offset", offset_bits)])
        fields.update(entry_bytes=entry, flat_table_bytes=entry << page_bits, levels=len(widths),
                      level_bits=widths)
        found += [f"a flat table of {show.size(entry << page_bits)}",
                  f"{show.plural(len(widths), 'level')} of {show.listed(widths)} bits"]
        if given.mapped:
            fields["mapped_table_bytes"] = total = mapped_table_bytes(given, widths, entry, work)
            found.append(f"{show.size(total)} of tables for the process")
    else:
        work.bits([Field("page", page_bits), Field("offset", offset_bits)])
    if given.tlb:
        tag_bits, reach = tlb_tag_bits(given, offset_bits, work), given.tlb * given.page_size
        fields.update(tlb_tag_bits=tag_bits, tlb_reach_bytes=reach)
        found += [f"a TLB tag of {tag_bits} bits", f"a TLB reach of {show.size(reach)}"]
    work.answer("; ".join(found) + ".")
    return fields
