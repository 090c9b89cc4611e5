"""The values that a student may have meant by a number and its unit."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from pagelab.solve.givens import BYTES, NANOSECONDS

Units = Mapping[str, Fraction | int]

SIZES: Units = {
    **dict.fromkeys(["", "b", "byte", "bytes"], 1),
    **{letter + ending: scale for letter, scale in BYTES.items() if letter != "e"
       for ending in ("", "b", "i", "ib", "byte", "bytes")},
    **{f"{prefix}byte{s}": BYTES[prefix[0]] for s in ("", "s")
       for prefix in "kilo kibi mega mebi giga gibi tera tebi".split()},
}
IN_THOUSANDS: dict[Fraction | int, int] = {1024**power: 1000**power for power in range(1, 6)}
TIMES: Units = {
    "": 1, **NANOSECONDS, **{f"{unit}ec": scale for unit, scale in NANOSECONDS.items()},
    **{f"{prefix}second{s}": NANOSECONDS[unit] for s in ("", "s")
       for prefix, unit in zip(["nano", "micro", "milli", ""], NANOSECONDS)},
}
SHARES: Units = {"": 1, **dict.fromkeys(["%", "percent"], Fraction(1, 100))}
BASES = [(16, r"0x ?([0-9a-f][0-9a-f _]*)|([0-9a-f][0-9a-f ]*)(?:h|_16|\(?hex\)?)"),
         (2, r"0b([01][01 _]*)|([01][01 ]*)(?:_2|\(?binary\)?)")]


class Reading(NamedTuple):
    value: Fraction
    is_plain: bool = True  # it is what the text says, and not only what it could mean


def decimals(text: str) -> Iterator[Reading]:
    """1,234 is plainly over a thousand and 1.234 plainly under, but each could be the other."""
    for point, group in (".", "[, '_]"), (",", "[. ']"):
        whole = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|\d+|(?=\{point}\d)"
        if match := re.fullmatch(rf"({whole})(?:\{point}(\d+))?(e[-+]?\d\d?)?", text):
            digits = re.sub(r"\D", "", match[1])
            yield Reading(Fraction(f"0{digits}.{match[2] or 0}{match[3] or ''}"),
                          point == "." or not re.fullmatch(r"[1-9]\d{0,2},\d{3}|[\d]+\.\d+", text))


def numbers(text: str) -> Iterator[Reading]:
    yield from decimals(text)
    for base, pattern in BASES:
        if match := re.fullmatch(pattern, text):
            yield Reading(Fraction(int(re.sub("[ _]", "", match[1] or match[2]), base)))
    if match := re.fullmatch(r"(?:(\d+) ?[x*×·] ?)?(2|10) ?(?:\^|\*\*) ?[({]?(\d\d?)[)}]?", text):
        yield Reading(Fraction(int(match[1] or 1) * int(match[2]) ** int(match[3])))
    if match := re.fullmatch(r"(\d+) ?/ ?([1-9]\d*)", text):
        yield Reading(Fraction(int(match[1]), int(match[2])), is_plain=False)  # or two answers


def readings(text: str, units: Units) -> list[Reading]:
    """`text` is in lower case. A number without a unit could be in any."""
    if bare := list(numbers(text)):
        return [Reading(value * scale, is_plain and scale == units[""])
                for value, is_plain in bare for scale in set(units.values())]
    found = []
    for unit, scale in units.items():
        if text.endswith(unit):
            for value, is_plain in numbers(text.removesuffix(unit).strip()):
                found.append(Reading(value * scale, is_plain))
                if scale in IN_THOUSANDS:
                    found.append(Reading(value * IN_THOUSANDS[scale], is_plain=False))
    return found
