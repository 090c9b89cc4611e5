"""The look that the experiments' plots share. Lines differ in marker as well as in colour."""

import io
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator, StrMethodFormatter

from pagelab.experiments.rows import Rows, column
from pagelab.sweep_plot import MOST_MARKERS, STYLES

Axes = Any  # matplotlib comes without types

BLUE, ORANGE, GREEN = (colour for colour, _ in STYLES[:3])
WIDTH, LEGEND_HEIGHT = 10, 0.35  # inches
PLAIN_NUMBER = "{x:,.10g}"
SETTINGS = {"axes.spines.top": False, "axes.spines.right": False, "axes.titlesize": 11,
            "grid.alpha": 0.3, "legend.fontsize": 9, "legend.edgecolor": "none"}


def render(draw: Callable[[Figure, Rows], None], rows: Rows) -> bytes:
    """The plot as a PNG."""
    with matplotlib.rc_context(SETTINGS):
        figure = Figure(figsize=(WIDTH, 3.9), layout="constrained")
        draw(figure, rows)
        add_legends(figure)
        png = io.BytesIO()
        figure.savefig(png, format="png", dpi=120)
    return png.getvalue()


def add_legends(figure: Figure) -> None:
    """Panels with the same lines share one legend, above them, where it hides nothing."""
    named = [axes for axes in figure.axes if axes.get_legend_handles_labels()[1]]
    handles, labels = named[0].get_legend_handles_labels()
    if len(named) > 1 and all(axes.get_legend_handles_labels()[1] == labels for axes in named):
        figure.get_layout_engine().set(rect=(0, 0, 1, 1 - LEGEND_HEIGHT / figure.get_figheight()))
        figure.legend(handles, labels, loc="upper center", ncols=len(labels), fontsize=10)
    else:
        for axes in named:
            axes.legend()


def line(axes: Axes, rows: Rows, x: str, y: str, style: int, label: str | None = None) -> None:
    colour, marker = STYLES[style]
    axes.plot(column(rows, x), column(rows, y), color=colour, marker=marker, markersize=5,
              fillstyle="none", clip_on=False, markevery=1 + len(rows) // MOST_MARKERS,
              label=label)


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
        low, high = axis.get_data_interval()
        if name in log:
            axes.set(**{f"{name}scale": "log"})
            axis.set_major_locator(LogLocator(subs=[1, 2, 5] if high < 200 * low else [1]))
            axis.set_minor_locator(NullLocator())
        else:
            axis.set_major_locator(MaxNLocator("auto", integer=high > 3, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(StrMethodFormatter(PLAIN_NUMBER))
    if "y" not in log:
        axes.set_ylim(0, axes.dataLim.y1 * 1.06 or 1)
    if x_ticks:
        axes.set_xticks(sorted(set(x_ticks)))
