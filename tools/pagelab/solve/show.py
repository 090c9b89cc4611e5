"""Writes numbers as the working shows them."""

from collections.abc import Iterable
from decimal import Decimal, localcontext
from fractions import Fraction

DIGITS = 10  # significant ones


def decimal(value: Fraction | int, digits: int = DIGITS) -> str:
    if value.denominator == 1:
        return str(value)
    with localcontext() as context:
        context.prec = digits
        return f"{(Decimal(value.numerator) / value.denominator).normalize():f}"


def size(count: int) -> str:
    """In the largest unit that leaves a whole number."""
    for power, letter in reversed(list(enumerate("KMGTPE", 1))):
        if count and count % 1024**power == 0:
            return f"{count // 1024**power} {letter}iB"
    return plural(count, "byte")


def time(ns: Fraction | int) -> str:
    for unit, scale in (("ms", 10**6), ("µs", 10**3)):
        if ns >= scale:
            return f"{decimal(Fraction(ns, scale))} {unit}"
    return f"{decimal(ns)} ns"


def percent(share: Fraction) -> str:
    return f"{decimal(100 * share)}%"


def number(value: int, in_hex: bool) -> str:
    return f"{value:#x}" if in_hex else str(value)


def both_bases(value: int, in_hex: bool) -> str:
    return f"{number(value, in_hex)} ({number(value, not in_hex)})"


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))
