"""Whether what a student typed is the key's answer. The form of that answer tells its type:

    13, 0x1f, 0b0110    a whole number        64 MiB     a size
    93 ns               a time                95%        a share
    3 1 4               a list, in order      {1 3 4}    a list, in any order
    fault               no address

An answer is wrong only if it was understood, and nothing that it could mean is right.
"""

import functools
import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple

from pagelab.exams import numerals
from pagelab.exams.numerals import SHARES, SIZES, TIMES, Reading, Units
from pagelab.exams.question import FAULT

LONGEST = 200  # characters
LEAST_DIGITS = 3  # significant ones, in a time that has been rounded
CLOSE = Fraction(1, 100)
PAGES, HOLES = frozenset("0123456789"), frozenset("abcde")
NOUNS = (r"\b(?:page faults?|(?:bit|level|fault|frame|page|hole|colou?r|time|write-?back)s?|index|"
         r"entry|address|about|approx\.?|approximately)(?!\w)")
FAULTS = re.compile(
    r"(?:an? )?(?:(?:page|seg|segment|segmentation|protection|addressing)[- ]?)?"
    r"(?:fault|trap|error|violation|exception)|pf|invalid(?: address)?|illegal(?: address)?|"
    r"not present|not in memory|out of (?:bounds|range)")
SYMBOLS = str.maketrans({"μ": "u", "−": "-", "–": "-", "—": "-", "≈": "=", "’": "'", "、": ",",
                         "。": "."})


class Verdict(NamedTuple):
    mark: int | None  # None if a person must decide
    why: str = ""


RIGHT, WRONG, BLANK = Verdict(1), Verdict(0), Verdict(0, "blank")
UNREADABLE = Verdict(None, "cannot be read")
AMBIGUOUS = Verdict(None, "right only in another unit or notation")
NEARLY = Verdict(None, "within 1%")


def normal(typed: str) -> str:
    text = re.sub("[⁰¹²³⁴-⁹]+", r"^\g<0>", re.sub("[₀-₉]+", r"_\g<0>", typed))
    text = unicodedata.normalize("NFKC", text).lower().translate(SYMBOLS)
    return " ".join(text.split()).strip("'\"“”~ ").removesuffix(".")


def items_in(text: str) -> list[str]:
    """The items of a key's list are single digits or letters, so they may be run together."""
    return re.findall(r"[^-\s,;>→(){}\[\]]+", re.sub(rf"{NOUNS}|\b(?:and|then)\b", "", text))


def judge_list(text: str, answer: str) -> Verdict:
    wanted, items = items_in(answer), items_in(text)
    if len(items) == 1 and (items[0].isdigit() or len(items[0]) == len(wanted)):
        items = list(items[0])
    names = PAGES if PAGES.issuperset(wanted) else HOLES.union(wanted)
    if not items or not names.issuperset(items):
        return UNREADABLE
    if answer.startswith("{"):
        items, wanted = sorted(items), sorted(wanted)
    if text.isdigit() and ["0", *items] == wanted:
        return AMBIGUOUS  # a spreadsheet drops a leading 0
    return RIGHT if items == wanted else WRONG


def is_a_rounding(value: Fraction, exact: Fraction) -> bool:
    whole_digits = len(str(int(exact)))
    steps = (Fraction(10) ** (whole_digits - digits) for digits in range(LEAST_DIGITS, 12))
    return any(value % step == 0 and abs(value - exact) <= step / 2 for step in steps)


def whole_numbers(text: str, answer: str) -> list[Reading]:
    """Digits without a prefix may be in the base in which the question was asked."""
    found = numerals.readings(text, SIZES)
    found = [each for each in found if each.value.denominator == 1]
    digits = text.replace(" ", "")
    if re.fullmatch("[01]+b?", digits):
        found.append(Reading(Fraction(int(digits.removesuffix("b"), 2)), answer.startswith("0b")))
    if re.fullmatch("[0-9a-f]+", digits):
        value = Fraction(int(digits, 16))
        has_both = bool(re.search("[0-9]", digits) and re.search("[a-f]", digits))
        if has_both or answer == hex(int(value)) or (digits.isalpha() and answer == str(value)):
            found.append(Reading(value))
    return found


def units_of(answer: str) -> Units | None:
    """None for a number that has no unit."""
    unit = re.sub(r"^0[xb]\w+|^[\d.]+ ?", "", answer)
    return next((units for units in (SIZES, TIMES, SHARES) if unit and unit in units), None)


def judge_number(text: str, answer: str) -> Verdict:
    units = units_of(answer)
    key = [each.value for each in numerals.readings(answer, units or {"": 1}) if each.is_plain]
    if not key:
        return Verdict(None, "the key's answer cannot be read")
    exact = key[0]
    if units:
        found = numerals.readings(text, units)
    else:
        found = whole_numbers(re.sub(NOUNS, "", text).strip(" :#"), answer)
    if units is SHARES:  # 0.95 and 95 are both in use
        found += numerals.readings(text, {"": Fraction(1, 100)})
    right = [each for each in found
             if each.value == exact or (units is TIMES and is_a_rounding(each.value, exact))]
    if right:
        return RIGHT if any(each.is_plain for each in right) else AMBIGUOUS
    if not any(each.is_plain for each in found) or re.search(r"\de\+\d", text):
        return UNREADABLE  # 1.20E+05 is what a spreadsheet makes of 12e4
    if units and any(abs(each.value - exact) < CLOSE * exact for each in found):
        return NEARLY
    return WRONG


def judge_text(text: str, answer: str) -> Verdict:
    if answer.startswith("{") or re.fullmatch(r"\w( \w)+", answer):
        return judge_list(text, answer)
    if FAULTS.fullmatch(text) or (text, answer) == ("none", FAULT):
        return RIGHT if answer == FAULT else WRONG
    if answer == FAULT:
        is_an_address = any(each.is_plain for each in whole_numbers(text, answer))
        return WRONG if is_an_address else UNREADABLE
    return judge_number(text, answer)


@functools.lru_cache(maxsize=4096)
def judge(typed: str, answer: str) -> Verdict:
    text, answer = normal(typed), normal(answer)
    if text == answer:
        return RIGHT
    if not typed or (text == "-" and answer != FAULT):  # Moodle writes a dash for a blank
        return BLANK
    if len(text) > LONGEST or re.search(r"\bor\b", text):
        return UNREADABLE
    # After some working, the answer is what follows the last equals sign.
    working, _, result = text.rpartition("=")
    verdict = judge_text(result.strip(), answer)
    return UNREADABLE if verdict == WRONG and re.search(r"\d", working) else verdict
