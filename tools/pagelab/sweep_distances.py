"""`sweep --distances`: the stack distances of LRU and OPT, which give every size's faults."""

import csv
import sys
from collections.abc import Iterator, Sequence

from pagelab import engines
from pagelab.errors import UserError
from pagelab.replay_formats import Page
from pagelab.sweep_jobs import MOST_OPT_FRAMES, STACK_POLICIES

LISTED_ONE_BY_ONE = 16  # distances; beyond these, each row is twice as wide as the one before
MOST_LISTED = 100  # references, as in tools/engine/sweep.c; their stack is kept whole
HEADING = ["distance", *STACK_POLICIES, "frames", *(f"{name} faults" for name in STACK_POLICIES)]
LESSON = ("A reference's distance is its page's place in the policy's stack, from 1 at the top. "
          "With n frames, the references at distances above n fault, and so does each first use. "
          "The distances are calculated, and do not come from the files in mm/policy/.")


def usual_frames(pages: int) -> list[int]:
    most = min(pages, MOST_OPT_FRAMES)
    frames = list(range(1, min(most, LISTED_ONE_BY_ONE) + 1))
    while frames[-1] < most:
        frames.append(min(2 * frames[-1], most))
    return frames


def reference_columns(found: engines.Json) -> Iterator[list[str]]:
    """For a short string: each reference above its distances."""
    yield ["time", "reference", *STACK_POLICIES]
    for time, (page, *distances) in enumerate(
            zip(found["each"], *(found[name]["each"] for name in STACK_POLICIES)), 1):
        yield [str(time), page, *(str(each) if each <= found["depth"] else "-"
                                  for each in distances)]


def count_rows(found: engines.Json, frames: Sequence[int]) -> Iterator[list[str]]:
    counts = [found[name]["counts"] for name in STACK_POLICIES]
    faults = [found["references"]] * len(counts)
    for before, size in zip([0, *frames], frames):
        hits = [sum(each[before:size]) for each in counts]
        faults = [left - hit for left, hit in zip(faults, hits)]
        span = str(size) if size == before + 1 else f"{before + 1}-{size}"
        yield [span, *map(str, [*hits, size, *faults])]
    first_uses = found["lru"]["first_uses"]
    if max(faults) > first_uses:
        yield ["more", *(str(left - first_uses) for left in faults)]
    yield ["first use", *[str(first_uses)] * len(counts)]


def show(specs: Sequence[str], frames: Sequence[int], references: engines.References,
         flags: Sequence[str], form: str) -> None:
    """`form` is one of tables.FORMATS, or csv."""
    for policy in engines.policies(*specs) if specs else ():
        if policy["spec"] not in STACK_POLICIES:
            raise UserError(f"--distances shows the stacks of lru and opt, not {policy['spec']}")
    most = max(frames[-1], MOST_LISTED) if frames else MOST_OPT_FRAMES
    output = engines.host_output(["distances", f"--frames={most}", *flags], references)
    found = engines.parse(output)
    counted = count_rows(found, frames or usual_frames(found["depth"]))
    rows = [HEADING, *(row + [""] * (len(HEADING) - len(row)) for row in counted)]
    if form == "csv":
        csv.writer(sys.stdout, lineterminator="\n").writerows(rows)
        return
    page = Page(form)
    if "each" in found:
        page.add_paragraph("The stack distance of each reference (- is a first use)")
        page.add_table(list(reference_columns(found)), "l")
    page.add_paragraph(f"How many of the {found['references']} references have each distance, and "
                       "the faults that follow")
    page.add_table(list(zip(*rows)))
    page.add_paragraph(LESSON)
    page.add_paragraph(f"Read as {found['read_as']}.")
    print(page)
