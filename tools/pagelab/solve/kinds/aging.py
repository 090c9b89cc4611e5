"""The counters of the aging algorithm after each tick, and the page that it would evict.

example: pagelab solve aging --width 8 101 011 110 001 100
"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from pagelab.errors import UserError
from pagelab.solve import givens, show
from pagelab.solve.working import Working


def bit_string(text: str) -> str:
    if not text or text.strip("01"):
        raise ArgumentTypeError(f"expected bits such as 101, not '{text}'")
    return text


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--width", type=givens.between(1, 64), default=8, metavar="BITS",
        help="of a counter (default 8)")
    add("--start", type=givens.list_of(bit_string), metavar="BITS,...",
        help="each page's counter at first (default all zeros)")
    add("ticks", type=givens.list_of(bit_string), nargs="+", metavar="BITS",
        help="the r bits at one tick, page 0 first")


def solve(given: Namespace, work: Working) -> dict[str, object]:
    ticks = [tick for word in given.ticks for tick in word]
    pages = len(ticks[0])
    for number, tick in enumerate(ticks, 1):
        if len(tick) != pages:
            raise UserError(f"tick {number} has {show.plural(len(tick), 'bit')} and tick 1 has "
                            f"{pages}: each needs one for every page")
    counters = given.start or ["0" * given.width] * pages
    if [len(counter) for counter in counters] != [given.width] * pages:
        raise UserError(f"--start needs {show.plural(pages, 'counter')} of {given.width} bits")

    work.say("At each tick every counter moves one bit to the right, and the page's r bit enters "
             "on the left. So a recent use outweighs all earlier ones.")
    rows: list[list[object]] = [["start", "", *counters]]
    for number, tick in enumerate(ticks, 1):
        counters = [r + counter[:-1] for r, counter in zip(tick, counters)]
        rows.append([number, tick, *counters])
    values = [int(counter, 2) for counter in counters]
    work.table(["tick", "r bits", *(f"page {page}" for page in range(pages))],
               [*rows, ["value", "", *values]])
    tied = [page for page, value in enumerate(values) if value == min(values)]
    work.say(f"The victim is the page with the lowest counter, which is {min(values)}.")
    if len(tied) > 1:
        work.convention(f"pages {show.listed(tied)} tie, and the lowest number is taken; a book "
                        "may take any.")
    if not given.start:
        work.convention("the counters start at 0. For other values, give --start.")
    work.answer(f"the counters are {show.listed(counters)}, and page {tied[0]} is evicted.")
    return {"counters": counters, "victim": tied[0]}
