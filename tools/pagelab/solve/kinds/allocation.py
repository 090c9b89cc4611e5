"""The frames that each process gets under equal and under proportional allocation.

example: pagelab solve allocation --frames 62 --sizes 10,127
"""

import math
from argparse import ArgumentParser, Namespace
from fractions import Fraction

from pagelab.errors import UserError
from pagelab.solve import givens, show
from pagelab.solve.working import Working


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--frames", type=givens.size, required=True, metavar="N")
    add("--sizes", type=givens.list_of(givens.size), required=True, metavar="SIZE,...",
        help="of the processes, in any one unit; or their priorities")
    add("--minimum", type=givens.number, default=0, metavar="N",
        help="frames that each gets before the rest are shared (default 0; the kernel's is 8)")
    add("--leftover", choices=["free", "shared"], default="free",
        help="frames left by rounding down stay free (default), or go to the largest fractions")


def divide(name: str, weights: list[int], spare: int, given: Namespace, work: Working) -> list[int]:
    shares = [Fraction(spare * weight, sum(weights)) for weight in weights]
    frames = [given.minimum + math.floor(share) for share in shares]
    if given.leftover == "shared":
        by_fraction = sorted(range(len(shares)), key=lambda process: -(shares[process] % 1))
        for process in by_fraction[:given.frames - sum(frames)]:
            frames[process] += 1
    work.table(["process", "size", f"{name} share", "frames"],
               [[process, size, f"{spare} × {weight} / {sum(weights)} = "
                 + show.decimal(share, len(str(spare)) + 2), count]
                for process, (size, weight, share, count)
                in enumerate(zip(given.sizes, weights, shares, frames))], "lrl")
    if left := given.frames - sum(frames):
        work.say(f"That leaves {show.plural(left, 'frame')} free.")
    if 0 in frames:
        work.say(f"Process {frames.index(0)} gets no frame, and could not run: see --minimum.")
    return frames


def solve(given: Namespace, work: Working) -> dict[str, object]:
    count = len(given.sizes)
    if given.frames < count * max(1, given.minimum):
        raise UserError(f"{show.plural(given.frames, 'frame')} cannot give {count} processes "
                        f"{max(1, given.minimum)} each")
    spare = given.frames - count * given.minimum
    if given.minimum:
        work.say(f"Each process first gets {given.minimum}, and its share is added to that.")
        work.step("frames to share", "frames - processes × minimum",
                  f"{given.frames} - {count} × {given.minimum}", spare)
    work.say("Under equal allocation, share = frames / processes.")
    equal = divide("equal", [1] * count, spare, given, work)
    work.say("Under proportional allocation, share = frames × size / the sum of the sizes.")
    proportional = divide("proportional", given.sizes, spare, given, work)
    work.convention("shares are rounded down, and the frames left over " + (
        "stay free. To hand them out, give --leftover shared." if given.leftover == "free" else
        "go to the largest fractions, the first of equals. To keep them, give --leftover free."))
    work.answer(f"equal allocation gives {show.listed(equal)}; proportional allocation gives "
                f"{show.listed(proportional)}.")
    return {"equal": equal, "proportional": proportional}
