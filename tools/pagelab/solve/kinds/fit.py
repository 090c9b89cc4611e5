"""The hole that each request gets under first, best, worst and next fit.

example: pagelab solve fit --holes 14,6,30,22,9 --requests 8,20,13
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pagelab.errors import UserError
from pagelab.solve import givens, show
from pagelab.solve.working import Working

RULES = {
    "first": "the first hole that is large enough",
    "best": "the smallest hole that is large enough",
    "worst": "the largest hole",
    "next": "the first hole that is large enough, going round from where the last search ended",
}


class Placement(NamedTuple):
    hole: int | None
    left: Sequence[int]  # the size of every hole afterwards


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--holes", type=givens.list_of(givens.size), required=True, metavar="SIZE,...",
        help="in the order of their addresses")
    add("--requests", type=givens.list_of(givens.size), required=True, metavar="SIZE,...")
    add("--partitions", choices=["variable", "fixed"], default="variable",
        help="the rest of a hole stays a hole (default), or a request takes all of it")
    add("--next-from", choices=["same", "following"], default="same",
        help="next fit resumes at the hole that it last used (default), or at the following one")
    add("--start", type=givens.number, default=0, metavar="HOLE",
        help="where next fit's first search begins (default 0)")
    add("--names", type=givens.list_of(str), metavar="NAME,...",
        help="what the working calls the holes (default their numbers)")


def place(rule: str, holes: Sequence[int], requests: Sequence[int], fixed: bool = False,
          start: int = 0, skip: bool = False) -> Iterator[Placement]:
    left = list(holes)
    for request in requests:
        fitting = [hole for hole, size in enumerate(left) if size >= request]
        chosen = min(fitting, default=None, key=lambda hole: {
            "first": hole, "best": left[hole], "worst": -left[hole],
            "next": (hole - start) % len(left)}[rule])
        if chosen is not None:
            left[chosen] = 0 if fixed else left[chosen] - request
            start = chosen + skip
        yield Placement(chosen, tuple(left))


def solve(given: Namespace, work: Working) -> dict[str, object]:
    if given.start >= len(given.holes):
        raise UserError(f"--start {given.start}: the holes are numbered from 0 to "
                        f"{len(given.holes) - 1}")
    holes = given.names or range(len(given.holes))
    if len(holes) != len(given.holes):
        raise UserError(f"--names needs one name for each of the {len(given.holes)} holes")
    fixed, skip = given.partitions == "fixed", given.next_from == "following"
    in_k = all(size % 1024 == 0 for size in given.holes + given.requests)

    def text(size: int) -> str:
        return f"{size // 1024}K" if in_k and size else str(size)

    fields: dict[str, object] = {}
    found = []
    for rule, meaning in RULES.items():
        placed = list(place(rule, given.holes, given.requests, fixed, given.start, skip))
        names = ["none" if each.hole is None else holes[each.hole] for each in placed]
        work.say(f"{rule.capitalize()} fit takes {meaning}.")
        work.table(["request", "gets hole", *(f"hole {name}" for name in holes)],
                   [["at first", "", *map(text, given.holes)],
                    *([text(request), name, *map(text, each.left)]
                      for request, name, each in zip(given.requests, names, placed))])
        fields[rule] = [each.hole for each in placed]
        found.append(f"{rule} fit uses holes {show.listed(names)}")
    work.convention("a request takes a whole hole. To keep the rest, give --partitions variable."
                    if fixed else "what a request leaves of a hole can be used again. If it "
                    "cannot, give --partitions fixed.")
    work.convention("of equal holes the first is taken. Next fit resumes " + (
        "after the hole that it last used. To resume at it, give --next-from same." if skip else
        "at the hole that it last used. To resume after it, give --next-from following."))
    work.answer("; ".join(found) + ".")
    return fields
