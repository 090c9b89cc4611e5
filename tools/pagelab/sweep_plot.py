"""A sweep as a plot of faults against frames."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from pagelab.errors import UserError
from pagelab.sweeps import Curve

# Okabe and Ito's colours, which colour-blind readers can tell apart. The markers differ too.
STYLES = [("#0072B2", "o"), ("#D55E00", "s"), ("#009E73", "^"), ("#CC79A7", "D"), ("#E69F00", "v")]
PANELS_ACROSS = 4
MOST_MARKERS = 24
WIDE_RANGE = 100  # values that span this ratio get a logarithmic axis


def check_format(path: Path) -> None:
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise UserError(f"cannot tell what kind of picture {path} is: end it in .png, .svg or .pdf")


def coordinates(curve: Curve) -> tuple[list[float], list[int]]:
    key = "mean_frames" if curve.variable else "frames"
    return [each[key] for each in curve.results], [each["faults"] for each in curve.results]


def draw_panel(axes: Any, curves: Sequence[Curve], optima: Sequence[Curve]) -> None:
    marked = False
    for curve, (colour, marker) in zip(curves, STYLES):
        frames, faults = coordinates(curve)
        axes.plot(frames, faults, color=colour, marker=marker, markersize=5, fillstyle="none",
                  markevery=1 + len(frames) // MOST_MARKERS, label=curve.label)
    for curve in optima:
        axes.plot(*coordinates(curve), color="black", linestyle=":" if curve.variable else "--",
                  marker=".", markevery=1 + len(curve.results) // MOST_MARKERS, label=curve.label)
    for curve in curves:
        frames, faults = coordinates(curve)
        if rises := curve.anomalies():
            axes.scatter([frames[i] for i in rises], [faults[i] for i in rises], s=200,
                         facecolors="none", edgecolors="dimgray",
                         label=None if marked else "Belady's anomaly")
            marked = True
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")


def scale_axis(axis: Any, set_scale: Any, values: Sequence[float]) -> bool:
    """Says whether the axis became logarithmic."""
    logarithmic = min(values) > 0 and max(values) / min(values) >= WIDE_RANGE
    if logarithmic:
        set_scale("log")
        axis.set_minor_formatter(NullFormatter())
    else:
        axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    return logarithmic


def draw(curves: Sequence[Curve], title: str, path: Path) -> None:
    """A few policies share one panel. More get a panel each, so that no lines tangle."""
    optima = [curve for curve in curves if curve.optimal]
    others = [curve for curve in curves if not curve.optimal]
    groups = [others] if len(others) <= len(STYLES) else [[curve] for curve in others]
    across = min(len(groups), PANELS_ACROSS)
    down = -(-len(groups) // across)
    size = (7, 4.5) if len(groups) == 1 else (3 * across, 2.2 * down + 0.8)
    figure = Figure(figsize=size, layout="constrained")
    panels = figure.subplots(down, across, sharex=True, sharey=True, squeeze=False).ravel()
    for axes, group in zip(panels, groups):
        draw_panel(axes, group, optima)
    for index in range(len(groups), len(panels)):
        panels[index].remove()
        panels[index - across].tick_params(labelbottom=True)

    first = panels[0]
    frames, faults = ([v for curve in curves for v in coordinates(curve)[i]] for i in (0, 1))
    scale_axis(first.xaxis, first.set_xscale, frames)
    if not scale_axis(first.yaxis, first.set_yscale, faults):
        first.set_ylim(bottom=0)
    variable = any(curve.variable for curve in curves)
    figure.supxlabel("Mean memory (frames)" if variable else "Memory (frames)")
    figure.supylabel(f"Page faults in {curves[0].results[0]['references']:,} references")
    figure.suptitle(title, parse_math=False)
    figure.savefig(path, dpi=130)
