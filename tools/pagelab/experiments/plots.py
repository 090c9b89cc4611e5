"""The look that the experiments' plots share. Lines differ in marker as well as in colour."""

import io
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator, StrMethodFormatter

from pagelab.experiments.rows import Rows, column
from pagelab.sweep_plot import MOST_MARKERS, STYLES

Axes = Any  # matplotlib comes without types

BLUE, ORANGE, GREEN = (colour for colour, _ in STYLES[:3])
WIDTH = 10  # inches
PLAIN_NUMBER = "{x:,.10g}"
SETTINGS = {"axes.spines.top": False, "axes.spines.right": False, "axes.titlesize": 11,
            "grid.alpha": 0.3, "legend.fontsize": 9, "legend.edgecolor": "none"}


def render(draw: Callable[[Figure], None]) -> bytes:
    """A PNG. Every panel with named lines gets a legend, unless it has made its own."""
    with matplotlib.rc_context(SETTINGS):
        figure = Figure(figsize=(WIDTH, 3.7), layout="constrained")
        draw(figure)
        for axes in figure.axes:
            if axes.get_legend_handles_labels()[0] and not axes.get_legend():
                axes.legend()
        png = io.BytesIO()
        figure.savefig(png, format="png", dpi=120)
    return png.getvalue()


def line(axes: Axes, rows: Rows, x: str, y: str, style: int, label: str | None = None) -> None:
    colour, marker = STYLES[style]
    axes.plot(column(rows, x), column(rows, y), color=colour, marker=marker, markersize=5,
              fillstyle="none", markevery=1 + len(rows) // MOST_MARKERS, label=label)


def bound(axes: Axes, rows: Rows, x: str, y: str, label: str | None) -> None:
    """A line that the others are held against: the optimum, or a formula."""
    axes.plot(column(rows, x), column(rows, y), color="black", linestyle="--", linewidth=1.2,
              label=label)


def mark(axes: Axes, x: float, label: str | None) -> None:
    axes.axvline(x, color="dimgray", linestyle=":", label=label)


def finish(axes: Axes, title: str, x_label: str, y_label: str, log: str = "",
           x_ticks: Sequence[float] = ()) -> None:
    """Comes after the lines. `log` names the logarithmic axes; a linear y axis starts at 0."""
    axes.set(title=title, xlabel=x_label, ylabel=y_label, axisbelow=True)
    axes.grid(True)
    for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
        if name in log:
            axes.set(**{f"{name}scale": "log"})
            axis.set_minor_locator(NullLocator())
        else:
            axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(StrMethodFormatter(PLAIN_NUMBER))
    if "y" not in log:
        axes.set_ylim(0, axes.dataLim.y1 * 1.06 or 1)
    if x_ticks:
        axes.set_xticks(sorted(set(x_ticks)))
