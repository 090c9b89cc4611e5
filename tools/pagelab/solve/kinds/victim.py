"""The page that FIFO, LRU, NUR and clock would each evict, from a table of times and bits.

example: pagelab solve victim 0:40:95:1:0 1:15:99:1:1 2:70:81:0:1 3:55:88:0:0
"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from itertools import takewhile
from typing import NamedTuple

from pagelab.errors import UserError
from pagelab.solve import givens, show
from pagelab.solve.working import Working

SHAPE = "PAGE:LOADED:USED:R:M"


class Page(NamedTuple):
    name: int | str
    loaded: int
    used: int
    r: int
    m: int

    @property
    def nur_class(self) -> int:
        return 2 * self.r + self.m


def page_name(text: str) -> int | str:
    return text if text[:1].isalpha() and text.isalnum() else givens.number(text)


def page(text: str) -> Page:
    name, loaded, used, r, m = givens.parts(text, SHAPE)
    if not {r, m} <= {"0", "1"}:
        raise ArgumentTypeError(f"R and M are each 0 or 1, and in {text} they are {r} and {m}")
    return Page(page_name(name), givens.number(loaded), givens.number(used), int(r), int(m))


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--hand", type=page_name, metavar="PAGE",
        help="the clock's hand starts here, and visits the pages in the order given")
    add("pages", type=givens.list_of(page), nargs="+", metavar=SHAPE,
        help="when the page was loaded and last used, and its referenced and modified bits")


def lowest(pages: list[Page], rank: Callable[[Page], int], rule: str, work: Working) -> Page:
    """`rule` has a {} for the lowest rank."""
    least = min(map(rank, pages))
    tied = sorted((each for each in pages if rank(each) == least), key=lambda each: each.loaded)
    work.say(f"{rule.format(least)}: page {tied[0].name}.")
    if len(tied) > 1:
        work.convention(f"pages {show.listed(each.name for each in tied)} tie. The one loaded "
                        "first is taken, or else the one listed first; a book may take any.")
    return tied[0]


def clock(pages: list[Page], hand: int | str | None, work: Working) -> Page:
    names = [each.name for each in pages]
    if hand is None:
        ring = sorted(pages, key=lambda each: each.loaded)
    elif hand in names:
        ring = pages[names.index(hand):] + pages[:names.index(hand)]
    else:
        raise UserError(f"--hand {hand} is not one of the pages")
    passed = [each.name for each in takewhile(lambda each: each.r, ring)]
    victim = ring[len(passed) % len(ring)]
    clearing = f"clears R in page{'s' * (len(passed) > 1)} {show.listed(passed)}, and "
    work.say(f"Clock, or second chance, visits the pages in the order "
             f"{show.listed(each.name for each in ring)}. It {clearing if passed else ''}evicts "
             f"the first that it finds with R = 0: page {victim.name}.")
    work.convention("the hand starts at the oldest page, and goes in the order of loading. For "
                    "the order of the table, give --hand PAGE." if hand is None else
                    "the hand goes in the order of the table. For the order of loading, leave "
                    "--hand out.")
    return victim


def solve(given: Namespace, work: Working) -> dict[str, object]:
    pages = [each for word in given.pages for each in word]
    givens.check_distinct((each.name for each in pages), "page")
    for each in pages:
        if each.used < each.loaded:
            raise UserError(f"page {each.name} was last used at {each.used}, before it was loaded "
                            f"at {each.loaded}; the order is {SHAPE}")
    work.table(["page", "loaded", "last used", "R", "M", "class = 2R + M"],
               [[*each, each.nur_class] for each in pages])
    victims = {
        "fifo": lowest(pages, lambda each: each.loaded,
                       "FIFO evicts the page that was loaded first, at time {}", work),
        "lru": lowest(pages, lambda each: each.used,
                      "LRU evicts the page whose last use is the oldest, at time {}", work),
        "nur": lowest(pages, lambda each: each.nur_class,
                      "NUR, or NRU, evicts from the lowest class that has a page, class {}", work),
        "clock": clock(pages, given.hand, work),
    }
    work.answer("; ".join(f"{policy} evicts page {each.name}"
                          for policy, each in victims.items()) + ".")
    return {policy: each.name for policy, each in victims.items()}
