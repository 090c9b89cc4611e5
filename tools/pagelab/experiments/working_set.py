"""Locality and the working set.

How large is a program's working set, and how does that depend on the window and on the moment?
"""

from statistics import mean

from matplotlib.figure import Figure

from pagelab import events, recording
from pagelab.experiments import plots
from pagelab.experiments.lab import NS_PER_MS, Lab, Run
from pagelab.experiments.rows import Rows, column, groups, least, most, select

PAGES, PHASES = 200, 4
SHOWN_WINDOWS = [8, 32]  # ms
MOST_EVENTS = 1_000_000


def measure(lab: Lab) -> Rows:
    references, work = lab.size((4000, 100_000), (1600, 100_000))
    program = f"phases pages={PAGES} phases={PHASES} refs={references} work={work}"
    windows = lab.size([4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128], SHOWN_WINDOWS)
    runs = [Run(program, f"window={window} events={MOST_EVENTS}") for window in windows]
    # While the kernel records, references trap, and so the fault events give their times.
    runs.append(Run(program, f"record={recording.MAPPED_PAGES} events={MOST_EVENTS}"))
    *sampled, recorded = (list(events.decode(each.channels["E"])) for each in lab.run(runs))

    rows: Rows = []
    for window, run, happened in zip(windows, runs, sampled):
        rows += [{"what": "sample", "time_ms": event.start_ns / NS_PER_MS, "window_ms": window,
                  "working_set": event.value, "command": run.command()}
                 for event in happened if event.kind == events.Kind.SAMPLE]
    traps = [event for event in recorded if event.kind == events.Kind.FAULT]
    pages = sorted({event.address // recording.PAGE_SIZE for event in traps})
    return rows + [{"what": "reference", "time_ms": event.start_ns / NS_PER_MS,
                    "page": pages.index(event.address // recording.PAGE_SIZE)} for event in traps]


def by_window(rows: Rows) -> Rows:
    """Until one window has passed, the working set is still filling, so those samples stay out."""
    return [{"window_ms": window, "mean": mean(row["working_set"] for row in samples
                                               if row["time_ms"] >= window)}
            for window, samples in groups(select(rows, what="sample"), "window_ms").items()]


def draw(figure: Figure, rows: Rows) -> None:
    figure.set_figheight(5.8)
    panels = figure.subplot_mosaic("ac;bc", width_ratios=[3, 2])
    references = select(rows, what="reference")
    panels["a"].scatter(column(references, "time_ms"), column(references, "page"), s=1.5,
                        color="black", linewidths=0)
    plots.finish(panels["a"], "Pages referred to", "Time (ms)", "Page (in order of address)")
    panels["a"].grid(False)

    panels["b"].sharex(panels["a"])
    for style, window in enumerate(SHOWN_WINDOWS):
        plots.line(panels["b"], select(rows, window_ms=window), "time_ms", "working_set", style,
                   f"window of {window} ms")
    plots.finish(panels["b"], "The kernel's estimate of the working set", "Time (ms)",
                 "Working set (pages)")
    panels["b"].legend(loc="lower center", ncols=2)

    plots.line(panels["c"], by_window(rows), "window_ms", "mean", 2)
    plots.finish(panels["c"], "Size against window", "Window (ms of CPU time)",
                 "Mean working set (pages)")


def read(rows: Rows) -> str:
    means = by_window(rows)
    short, long = least(means, "window_ms"), most(means, "window_ms")
    samples = column(select(rows, window_ms=SHOWN_WINDOWS[-1]), "working_set")
    return (
        f"The program works in {PAGES // PHASES} of its {PAGES} pages at a time, and moves on "
        f"{PHASES - 1} times. With a window of {SHOWN_WINDOWS[-1]} ms, the kernel finds a median "
        f"working set of {sorted(samples)[len(samples) // 2]} pages, code and stack included. It "
        f"swells to {max(samples)} while the window spans two localities. The mean grows from "
        f"{short['mean']:.0f} pages at {short['window_ms']} ms to {long['mean']:.0f} at "
        f"{long['window_ms']} ms. Too short a window misses pages that are in use, and too long a "
        "one holds on to the last phase. The band at the start is the program filling its pages."
    )
