"""The page faults of a loop over a two-dimensional array, by rows and by columns, under LRU.

example: pagelab solve array --rows 32 --columns 48 --per-page 96 --frames 5
"""

from argparse import ArgumentParser, Namespace
from collections import OrderedDict

from pagelab.errors import UserError
from pagelab.solve import givens, show
from pagelab.solve.working import Working

MOST_FOLLOWED = 10_000_000  # elements, where no formula holds


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--rows", type=givens.size, required=True, metavar="N")
    add("--columns", type=givens.size, required=True, metavar="N")
    add("--frames", type=givens.size, required=True, metavar="N", help="that the array may use")
    add("--per-page", type=givens.size, metavar="N", help="elements in a page")
    add("--page-size", type=givens.size, metavar="SIZE", help="in place of --per-page")
    add("--element-size", type=givens.size, metavar="SIZE", help="with --page-size")
    add("--stored", choices=["rows", "columns"], default="rows",
        help="row after row, as in C (default), or column after column, as in Fortran")


def elements_in_a_page(given: Namespace, work: Working) -> int:
    sizes = (given.page_size, given.element_size)
    if given.per_page and not any(sizes):
        return int(given.per_page)
    if given.per_page or not all(sizes):
        raise UserError("give either --per-page, or both --page-size and --element-size")
    per_page, over = divmod(given.page_size, given.element_size)
    if over:
        raise UserError(f"a page of {show.size(sizes[0])} does not hold a whole number of "
                        f"elements of {show.size(sizes[1])}")
    work.step("elements in a page", "page size / element size", f"{sizes[0]} / {sizes[1]}",
              per_page)
    return int(per_page)


def follow(lines: int, length: int, per_page: int, frames: int) -> int:
    """The faults of LRU, reference by reference, going across lines of this length."""
    if lines * length > MOST_FOLLOWED:
        raise UserError(f"lines of {length} elements do not line up with pages of {per_page}, so "
                        f"each reference must be followed, and the limit is {MOST_FOLLOWED:,}")
    resident: OrderedDict[int, None] = OrderedDict()
    faults = 0
    for position in range(length):
        for element in range(position, lines * length, length):
            page = element // per_page
            faults += page not in resident
            resident[page] = None
            resident.move_to_end(page)
            if len(resident) > frames:
                resident.popitem(last=False)
    return faults


def solve(given: Namespace, work: Working) -> dict[str, object]:
    """A line is a row or a column, whichever lies in one piece. A pass goes across the lines."""
    line, across, lines, length = "row", "column", given.rows, given.columns
    if given.stored == "columns":
        line, across, lines, length = across, line, length, lines
    per_page = elements_in_a_page(given, work)
    pages = -(-lines * length // per_page)
    work.step("pages", "rows × columns / elements in a page, rounded up",
              f"ceil({given.rows} × {given.columns} / {per_page})", pages)
    work.say(f"By {line}s, the loop follows the order in memory. It finishes each page before it "
             f"starts the next, so each faults once: {show.plural(pages, 'fault')}.")
    touched, frames = min(lines, pages), show.plural(given.frames, "frame")
    if per_page % length and length % per_page:
        faults = follow(lines, length, per_page, given.frames)
        work.say(f"A {line} of {length} does not line up with pages of {per_page}, so the "
                 f"{across}s do not all touch the same pages. Element j of {line} i lies in page "
                 f"(i × {length} + j) / {per_page}, rounded down. Following LRU with {frames} "
                 f"through every reference, by {across}s, gives {show.plural(faults, 'fault')}.")
    else:
        layout = (f"A page holds {show.plural(per_page // length, line)}" if per_page >= length else
                  f"A {line} fills {length // per_page} pages")
        work.say(f"{layout}, so one {across} touches {show.plural(touched, 'page')}.")
        if touched <= given.frames:
            faults = pages
            work.say(f"They fit in {frames}, and stay until the loop has finished with them. So "
                     f"by {across}s too, each page faults once.")
        else:
            faults = touched * length
            work.say(f"They do not fit in {frames}, so LRU has evicted each before the next "
                     f"{across} comes back to it.")
            work.step(f"faults by {across}s", f"{across}s × pages that each touches",
                      f"{length} × {touched}", faults)
    work.convention(f"the array is stored {line} after {line}. For the other order, give --stored "
                    f"{across}s. It starts on a page boundary, and none of it is in memory at "
                    "first. If the code takes one of your book's frames, give one fewer.")
    counts = {f"by_{line}s": pages, f"by_{across}s": faults}
    work.answer(f"{show.plural(counts['by_rows'], 'fault')} by rows, and {counts['by_columns']} "
                "by columns.")
    return {"by_rows": counts["by_rows"], "by_columns": counts["by_columns"]}
