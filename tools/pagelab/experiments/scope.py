"""Local against global replacement.

Should a process's faults be allowed to take frames from another process?
"""

import re

from matplotlib.figure import Figure

from pagelab.experiments import plots
from pagelab.experiments.lab import Lab, Run
from pagelab.experiments.rows import Row, Rows, least, most, select
from pagelab.machine import Result

FRAMES, MODEST_PAGES = 256, 60
SCOPES = ["local", "global"]


def measure(lab: Lab) -> Rows:
    modest, greedy = lab.size((600, 3000), (300, 1200))

    def plan(scope: str, neighbour_pages: int) -> Run:
        return Run(f"sh -c 'random pages={MODEST_PAGES} refs={modest} work=500000 writes=0 & "
                   f"loop pages={neighbour_pages} refs={greedy} work=20000 writes=0; wait'",
                   f"frames={FRAMES} scope={scope} load-control=off")

    def observe(result: Result) -> Row:
        majors = dict(re.findall(r"(\w+): data ok.*\((\d+) major", result.stdout.decode()))
        return {"modest_faults": int(majors["random"]), "neighbour_faults": int(majors["loop"])}

    sizes = lab.size([40, 70, 100, 130, 160, 180, 220, 260, 320, 400], [160, 400])
    return lab.table([{"scope": scope, "neighbour_pages": pages} for scope in SCOPES
                      for pages in sizes], plan, observe)


def draw(figure: Figure, rows: Rows) -> None:
    left, right = figure.subplots(1, 2)
    for axes, key, title in (
        (left, "modest_faults", f"A modest process, of {MODEST_PAGES} pages"),
        (right, "neighbour_faults", "Its neighbour, which loops through its pages"),
    ):
        for style, scope in enumerate(SCOPES):
            plots.line(axes, select(rows, scope=scope), "neighbour_pages", key, style, scope)
        plots.mark(axes, FRAMES - MODEST_PAGES, "together they fill memory")
        plots.finish(axes, title, "Size of the neighbour (pages)", "Faults that read from a device")


def read(rows: Rows) -> str:
    local, shared = (select(rows, scope=scope) for scope in SCOPES)
    pairs = [{"pages": a["neighbour_pages"], "local": a["neighbour_faults"],
              "global": b["neighbour_faults"], "gain": b["neighbour_faults"] - a["neighbour_faults"]}
             for a, b in zip(local, shared)]
    wasted = least(pairs, "gain")
    return (
        f"Two processes and a shell share {FRAMES} frames. Under global replacement the modest "
        "process pays for its neighbour's size, with up to "
        f"{most(shared, 'modest_faults')['modest_faults']:,} faults. Under local replacement it "
        f"has at most {most(local, 'modest_faults')['modest_faults']:,}. The price of that "
        "protection is that nobody may use another's spare frames: a neighbour of "
        f"{wasted['pages']} pages takes {wasted['local']:,} faults within an equal share, and "
        f"{wasted['global']:,} under global replacement."
    )
