"""The number of page colours in a physically indexed cache, and the colour of an address.

example: pagelab solve colours --cache 2M --ways 8 --page-size 4K
"""

from argparse import ArgumentParser, Namespace

from pagelab.errors import UserError
from pagelab.solve import givens, show
from pagelab.solve.working import Field, Working


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--cache", type=givens.size, required=True, metavar="SIZE")
    add("--ways", type=givens.size, required=True, metavar="N", help="1 if it is direct-mapped")
    add("--page-size", type=givens.size, required=True, metavar="SIZE")
    add("addresses", type=givens.list_of(givens.address), nargs="*", metavar="ADDRESS",
        help="physical addresses whose colours are wanted")


def solve(given: Namespace, work: Working) -> dict[str, object]:
    offset_bits = givens.exponent(given.page_size, "the page size")
    way, over = divmod(given.cache, given.ways)
    if over:
        raise UserError(f"a cache of {show.size(given.cache)} cannot be divided into {given.ways} "
                        "equal ways")
    if way > given.page_size and way % given.page_size:
        raise UserError(f"one way of this cache is {show.size(way)}, which is not a whole number "
                        "of pages")
    colours = max(1, way // given.page_size)
    work.say("Addresses that lie one way's size apart compete for the same set of the cache. So "
             "there is a colour for each page that fits in one way.")
    work.step("one way", "cache / ways", f"{show.size(given.cache)} / {given.ways}", show.size(way))
    if way < given.page_size:
        work.say("That is less than a page, so every page covers all sets and has one colour.")
    else:
        work.step("colours", "one way / page size",
                  f"{show.size(way)} / {show.size(given.page_size)}", colours)
    found, of_addresses = [show.plural(colours, "colour")], []
    for value, in_hex in (address for word in given.addresses for address in word):
        frame = value >> offset_bits
        work.say(f"Address {show.number(value, in_hex)} lies in frame {frame}.")
        if colours.bit_count() == 1:
            work.bits([Field("rest of the frame", max(1, frame // colours).bit_length()),
                       Field("colour", colours.bit_length() - 1), Field("offset", offset_bits)],
                      value, in_hex)
        work.step("colour", "frame mod colours", f"{frame} mod {colours}", frame % colours)
        of_addresses.append(frame % colours)
        found.append(f"{show.number(value, in_hex)} has colour {frame % colours}")
    work.answer("; ".join(found) + ".")
    return {"colours": colours, "address_colours": of_addresses}
