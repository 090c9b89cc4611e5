"""Physical addresses, through a table of segments.

example: pagelab solve segments --table 1400:300,5200:90,700:450 0:299 1:90 2:17
"""

from argparse import ArgumentParser, Namespace
from itertools import combinations

from pagelab.errors import UserError
from pagelab.solve import givens, show
from pagelab.solve.givens import Address
from pagelab.solve.working import Field, Working, split


def segment(text: str) -> tuple[Address, int]:
    base, length = givens.parts(text, "BASE:LENGTH")
    return givens.address(base), givens.amount(length)


def reference(text: str) -> tuple[int | None, Address]:
    """Without a colon it is a whole address, and its segment is not yet known."""
    if ":" not in text:
        return None, givens.address(text)
    number, offset = givens.parts(text, "SEGMENT:OFFSET")
    return givens.number(number), givens.address(offset)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--table", type=givens.list_of(segment), required=True, metavar="BASE:LENGTH,...",
        help="from segment 0 on")
    add("--limit", choices=["length", "last"], default="length",
        help="a segment's second number is its length (default), or its last legal offset")
    add("--offset-bits", type=givens.bits, metavar="N",
        help="lets a reference be one number, with the segment above this many bits")
    add("references", type=givens.list_of(reference), nargs="+", metavar="SEGMENT:OFFSET")


def take_apart(address: Address, given: Namespace, work: Working) -> tuple[int, Address]:
    if not given.offset_bits:
        raise UserError(f"write {show.number(*address)} as SEGMENT:OFFSET, or give --offset-bits")
    segment_bits = max(1, len(given.table) - 1, address.value >> given.offset_bits).bit_length()
    work.say(f"Address {show.number(*address)}:")
    work.bits([Field("segment", segment_bits), Field("offset", given.offset_bits)], *address)
    number, offset = split(address.value, [segment_bits, given.offset_bits])
    return number, Address(offset, address.in_hex)


def solve(given: Namespace, work: Working) -> dict[str, object]:
    table = [(base, limit + (given.limit == "last")) for base, limit in given.table]
    references = [take_apart(address, given, work) if number is None else (number, address)
                  for word in given.references for number, address in word]
    work.say("An offset is legal if it is less than its segment's length. Then physical = base + "
             "offset. Any other reference is a fault.")
    physical: list[int | None] = []
    rows, found = [], []
    for number, offset in references:
        name, result, check = f"{number}:{show.number(*offset)}", None, "no such segment"
        addition = outcome = "fault"
        if number < len(table):
            base, length = table[number]
            legal = offset.value < length
            check = (f"{show.number(*offset)} {'<' if legal else '≥'} "
                     f"{show.number(length, offset.in_hex)}")
            if legal:
                result = base.value + offset.value
                outcome = show.number(result, base.in_hex or offset.in_hex)
                addition = f"{show.number(*base)} + {show.number(*offset)} = {outcome}"
        physical.append(result)
        rows.append([name, check, addition])
        found.append(f"{name} is {'a' if result is None else 'at'} {outcome}")
    work.table(["reference", "offset and length", "physical"], rows, "lll")
    spans = [range(base.value, base.value + length) for base, length in table]
    for (i, one), (j, other) in combinations(enumerate(spans), 2):
        if max(one.start, other.start) < min(one.stop, other.stop):
            work.say(f"Segments {i} and {j} overlap. Unless they share memory, check the table.")
            break
    if given.limit == "length":
        work.convention("the table gives lengths, so an offset equal to one is illegal. If it "
                        "gives the last legal offset, give --limit last.")
    else:
        work.convention("the table gives the last legal offset, so a length is one more. If it "
                        "gives lengths, give --limit length.")
    work.answer("; ".join(found) + ".")
    return {"physical": physical}
