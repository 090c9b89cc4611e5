"""A matrix by rows and by columns.

How much can the order of two nested loops matter?
"""

from matplotlib.figure import Figure

from pagelab.experiments import plots
from pagelab.experiments.lab import Lab, Run, counters
from pagelab.experiments.rows import Rows, select

PAGES, NUMBERS_PER_PAGE = 96, 1024
ORDERS = ["rows", "columns"]


def measure(lab: Lab) -> Rows:
    width = lab.size(64, 16)
    height = PAGES * NUMBERS_PER_PAGE // width

    def plan(order: str, frames: int) -> Run:
        return Run(f"matrix order={order} height={height} width={width}", f"frames={frames}")

    sizes = lab.size([32, 48, 64, 80, 92, 104, 116, 128], [48, 128])
    return lab.table([{"order": order, "frames": frames} for order in ORDERS for frames in sizes],
                     plan, lambda result: {"height": height, "width": width,
                                           **counters(result, "faults", "major_faults")})


def draw(figure: Figure, rows: Rows) -> None:
    left, right = figure.subplots(1, 2)
    for axes, key, title, label in ((left, "faults", "Faults", "Page faults"),
                                    (right, "elapsed_ms", "Time", "Elapsed time (ms)")):
        for style, order in enumerate(ORDERS):
            plots.line(axes, select(rows, order=order), "frames", key, style, f"by {order}")
        plots.mark(axes, PAGES, "size of the matrix")
        plots.finish(axes, title, "Memory (frames)", label, log="y")


def read(rows: Rows) -> str:
    by_rows, by_columns = (select(rows, order=order) for order in ORDERS)
    good, bad = by_rows[0], by_columns[0]
    return (
        f"A matrix of {good['height']:,} × {good['width']} numbers takes {PAGES} pages, row after "
        f"row. The program fills it, then checks it by rows. With {good['frames']} frames, filling "
        f"by rows takes {good['faults']:,} faults in all. By columns it takes {bad['faults']:,}, "
        f"and {bad['elapsed_ms'] / good['elapsed_ms']:.0f} times as long, because each of the "
        f"{bad['width']} columns runs through every page. With {by_rows[-1]['frames']} frames the "
        f"matrix fits, and the faults are {by_rows[-1]['faults']:,} and "
        f"{by_columns[-1]['faults']:,}."
    )
