"""Thrashing and load control.

What happens to CPU use and throughput as more and more processes share one memory?
"""

from matplotlib.figure import Figure

from pagelab.experiments import plots
from pagelab.experiments.lab import Lab, Run, counters
from pagelab.experiments.rows import Row, Rows, column, select
from pagelab.machine import Result


def measure(lab: Lab) -> Rows:
    frames, pages, references = lab.size((1024, 300, 5000), (128, 100, 500))

    def plan(load_control: str, processes: int) -> Run:
        return Run(f"thrash procs={processes} pages={pages} refs={references} work=10000",
                   f"frames={frames} load-control={load_control}")

    def observe(result: Result) -> Row:
        return {"pages_each": pages, **counters(result, "frames", "major_faults", "suspensions"),
                "cpu_percent": 100 - 100 * result.stats["idle_ns"] / result.stats["elapsed_ns"]}

    rows = lab.table([{"load_control": switch, "processes": count} for switch in ("off", "on")
                      for count in lab.size(list(range(1, 11)), [1, 4])], plan, observe)
    for row in rows:
        row["references_per_ms"] = row["processes"] * references / row["elapsed_ms"]
    return rows


def draw(figure: Figure, rows: Rows) -> None:
    left, right = figure.subplots(1, 2)
    for axes, key, title, label in (
        (left, "cpu_percent", "CPU use", "Time not idle (%)"),
        (right, "references_per_ms", "Throughput", "Work done (references per ms)"),
    ):
        for style, switch in enumerate(("on", "off")):
            plots.line(axes, select(rows, load_control=switch), "processes", key, style,
                       f"load control {switch}")
        plots.mark(axes, rows[0]["frames"] / rows[0]["pages_each"], "working sets fill memory")
        plots.finish(axes, title, "Degree of multiprogramming (processes)", label,
                     x_ticks=column(rows, "processes"))


def read(rows: Rows) -> str:
    off, on = (select(rows, load_control=switch)[-1] for switch in ("off", "on"))
    return (
        f"Each process uses {on['pages_each']} pages and there are {on['frames']:,} frames, which "
        f"is room for {on['frames'] // on['pages_each']}. With {off['processes']} processes and no "
        f"load control, {off['major_faults']:,} faults wait for the swap device and the CPU is "
        f"busy {off['cpu_percent']:.0f}% of the time. With load control, {on['suspensions']} "
        f"suspensions cut that to {on['major_faults']:,} faults: CPU use is "
        f"{on['cpu_percent']:.0f}%, and throughput is "
        f"{on['references_per_ms'] / off['references_per_ms']:.1f} times as high. The cliff lies "
        "beyond the point where memory is full, because a process that has gathered its pages "
        "keeps the CPU busy, and frees them when it ends. Collapse comes when none of those "
        "left can gather them. These processes do no other I/O, so one alone already fills the CPU."
    )
