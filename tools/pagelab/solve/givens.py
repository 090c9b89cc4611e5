"""Types for argparse: the numbers, sizes, times, rates and lists that a problem gives."""

import re
from argparse import ArgumentTypeError
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple, TypeVar

from pagelab.errors import UserError

T = TypeVar("T")

MOST_BITS = 128
MOST_ITEMS = 1000
DECIMAL = r"(?:[0-9]{1,40}(?:\.[0-9]{0,40})?|\.[0-9]{1,40})(?:e[-+]?[0-9]{1,2})?"
BYTES = {letter: 1024**power for power, letter in enumerate("kmgtpe", 1)}
NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9}
NOT_PRESENT = "-"


class Address(NamedTuple):
    value: int
    in_hex: bool  # the working answers in the base of the question


def number(text: str) -> int:
    word = text.strip().lower()
    if len(word) > MOST_BITS + 2:
        raise ArgumentTypeError(f"'{word[:12]}...' is too long for a number")
    if re.fullmatch(r"[0-9]+", word):
        value = int(word)
    elif re.fullmatch(r"0x[0-9a-f]+|0b[01]+", word):
        value = int(word, 0)
    elif re.fullmatch(r"[0-9a-f]+h", word):
        value = int(word[:-1], 16)
    elif re.fullmatch(r"2\^[0-9]{1,3}", word):
        value = 1 << int(word[2:])
    else:
        raise ArgumentTypeError(f"expected a whole number from 0 up, such as 31 or 0x1f, "
                                f"not '{text}'")
    if value > 1 << MOST_BITS:
        raise ArgumentTypeError(f"{text} is more than 2^{MOST_BITS}")
    return value


def amount(text: str) -> int:
    """A number that may end in K, M or G."""
    scaled = re.fullmatch(rf"({DECIMAL}) ?(?:([kmgtpe])(?:i?b)?|b|bytes?)", text.strip().lower())
    if not scaled:
        return number(text)
    value = Fraction(scaled[1]) * BYTES.get(scaled[2], 1)
    if value.denominator != 1:
        raise ArgumentTypeError(f"{text} is not a whole number of bytes")
    return number(str(value))


def size(text: str) -> int:
    if not (value := amount(text)):
        raise ArgumentTypeError(f"expected at least 1, not {text}")
    return value


def between(least: int, most: int) -> Callable[[str], int]:
    def bounded(text: str) -> int:
        if not least <= (value := number(text)) <= most:
            raise ArgumentTypeError(f"expected a number from {least} to {most}, not {text}")
        return value

    return bounded


bits = between(1, MOST_BITS)


def address(text: str) -> Address:
    return Address(amount(text), "x" in text.lower() or "h" in text.lower())


def frame(text: str) -> int | None:
    return None if text.strip() == NOT_PRESENT else number(text)


def time(text: str) -> Fraction:
    """In nanoseconds, which is also the unit of a bare number."""
    match = re.fullmatch(rf"({DECIMAL}) ?([num]?s)?", re.sub("[µμ]", "u", text.strip().lower()))
    if not match:
        raise ArgumentTypeError(f"expected a time such as 80ns, 2.5us or 8ms, not '{text}'")
    return Fraction(match[1]) * NANOSECONDS[match[2] or "ns"]


def rate(text: str) -> Fraction:
    match = re.fullmatch(rf"({DECIMAL}) ?(?:(%)|/({DECIMAL}))?", text.strip().lower())
    whole = match and Fraction(100 if match[2] else match[3] or 1)
    if not match or not whole or Fraction(match[1]) > whole:
        raise ArgumentTypeError(f"expected a share from 0 to 1, such as 0.95, 95% or 1/1000, "
                                f"not '{text}'")
    return Fraction(match[1]) / whole


def list_of(item: Callable[[str], T]) -> Callable[[str], list[T]]:
    def items(text: str) -> list[T]:
        words = text.strip().removesuffix(",").split(",")
        if len(words) > MOST_ITEMS:
            raise ArgumentTypeError(f"a list may have {MOST_ITEMS} items, not {len(words)}")
        return [item(word) for word in words]

    return items


def parts(text: str, shape: str) -> list[str]:
    """Splits a word such as 3:0x1f, whose shape might be PAGE:FRAME."""
    if text.count(":") != shape.count(":"):
        raise ArgumentTypeError(f"expected {shape}, not '{text}'")
    return text.split(":")


def exponent(value: int, what: str) -> int:
    """The n for which the value is 2^n."""
    if value.bit_count() != 1:
        raise UserError(f"{what} must be a power of two, and {value} is not")
    return value.bit_length() - 1


def check_distinct(items: Iterable[object], what: str) -> None:
    seen = set()
    for item in items:
        if item in seen:
            raise UserError(f"{what} {item} is given twice")
        seen.add(item)
