"""Physical addresses, through a page table that is given.

example: pagelab solve translate --page-size 512 --table 0:0x6,1:0xb,3:0x2 0xa4 0x6f0 0x4c8
"""

from argparse import ArgumentParser, Namespace

from pagelab.errors import UserError
from pagelab.solve import givens, show
from pagelab.solve.working import Field, Working


def entry(text: str) -> tuple[int, int | None]:
    page, frame = givens.parts(text, "PAGE:FRAME")
    return givens.number(page), givens.frame(frame)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--page-size", type=givens.size, required=True, metavar="SIZE")
    add("--table", type=givens.list_of(entry), required=True, metavar="PAGE:FRAME,...",
        help="a page that is left out, or whose frame is -, is not present")
    add("--address-bits", type=givens.bits, metavar="N", help="of a virtual address")
    add("addresses", type=givens.list_of(givens.address), nargs="+", metavar="ADDRESS")


def translate(address: givens.Address, given: Namespace, work: Working) -> int | None:
    value, in_hex = address
    page, offset = divmod(value, given.page_size)
    offset_text = show.number(offset, in_hex)
    work.say(f"Address {show.number(value, in_hex)}:")
    if given.page_size.bit_count() == 1:
        offset_bits = given.page_size.bit_length() - 1
        highest = max(1, page, *(listed for listed, _ in given.table))
        width = given.address_bits or offset_bits + highest.bit_length()
        work.bits([Field("page", width - offset_bits), Field("offset", offset_bits)], value, in_hex)
    else:
        work.step("page", "address / page size, rounded down",
                  f"floor({value} / {given.page_size})", page)
        work.step("offset", "the remainder", f"{value} - {page} × {given.page_size}", offset_text)
    frame: int | None = dict(given.table).get(page)
    if frame is None:
        work.say(f"Page {page} is not present, so the reference is a page fault.")
        return None
    physical: int = frame * given.page_size + offset
    work.say(f"The table puts page {page} in frame {show.number(frame, in_hex)}.")
    work.step("physical", "frame × page size + offset",
              f"{show.number(frame, in_hex)} × {show.number(given.page_size, in_hex)} + "
              f"{offset_text}", show.both_bases(physical, in_hex))
    return physical


def solve(given: Namespace, work: Working) -> dict[str, object]:
    addresses = [address for word in given.addresses for address in word]
    givens.check_distinct((page for page, _ in given.table), "page")
    if given.address_bits:
        reached = [(show.number(*address), address.value) for address in addresses]
        reached += [(f"page {page}", (page + 1) * given.page_size - 1) for page, _ in given.table]
        for name, value in reached:
            if value >> given.address_bits:
                raise UserError(f"{name} does not fit in addresses of {given.address_bits} bits")
    work.say(f"With pages of {show.size(given.page_size)}, an address is a page number and an "
             "offset. The table replaces the page by its frame, and the offset stays as it is.")
    physical = [translate(address, given, work) for address in addresses]
    work.answer("; ".join(
        f"{show.number(*address)} is "
        + ("a page fault" if result is None else f"at {show.number(result, address.in_hex)}")
        for address, result in zip(addresses, physical)) + ".")
    return {"physical": physical}
