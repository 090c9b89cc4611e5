"""Other page sizes and TLB lengths, from a recorded string.

How do page size and TLB length trade against each other, and which size suits a small memory?
"""

from matplotlib.figure import Figure

from pagelab.experiments import plots
from pagelab.experiments.lab import Lab, sweep
from pagelab.experiments.rows import Rows, column, groups, least, select

PAGE_KIB = [4, 8, 16, 32, 64, 128]
DRAWN_KIB = [4, 16, 64]
ENTRIES = [16, 32, 64, 128, 256, 512]
MEMORY_KIB = 1024


def measure(lab: Lab) -> Rows:
    scattered, scanning = lab.record(
        f"hotcold pages={lab.scaled(600)} refs={lab.size(30000, 3000)} work=0 seed={lab.seed}",
        f"sort pages={lab.scaled(lab.size(600, 150))} seed={lab.seed}")
    rows: Rows = []
    for kib in PAGE_KIB:
        flag = f"--page-size={kib}K"
        # A fully associative TLB with LRU replacement is a memory with a frame for each entry.
        for row in sweep(scattered, [("lru", entries) for entries in ENTRIES], flag):
            rows.append({"what": "tlb", "page_kib": kib, "reach_kib": kib * row["frames"], **row})
        for trace in (scattered, scanning):
            row, = sweep(trace, [("lru", MEMORY_KIB // kib)], flag)
            rows.append({"what": "memory", "page_kib": kib, **row})
    return rows


def draw(figure: Figure, rows: Rows) -> None:
    figure.set_figheight(4)
    figure.suptitle("Replayed on the host engine from recorded strings; not run with these pages",
                    fontsize=10, style="italic")
    by_length, by_reach, memory = figure.subplots(1, 3)
    for style, kib in enumerate(DRAWN_KIB):
        results = select(rows, what="tlb", page_kib=kib)
        plots.line(by_length, results, "frames", "faults", style, f"{kib} KiB pages")
        plots.line(by_reach, results, "reach_kib", "faults", style, f"{kib} KiB pages")
    plots.finish(by_length, "hotcold, by TLB length", "TLB length (entries)", "TLB misses",
                 log="x", x_ticks=ENTRIES)
    plots.finish(by_reach, "The same, by reach", "Entries × page size (KiB)", "TLB misses", log="x")
    for style, (program, results) in enumerate(groups(select(rows, what="memory"),
                                                      "program").items(), len(DRAWN_KIB)):
        plots.line(memory, results, "page_kib", "faults", style, program)
    plots.finish(memory, f"In {MEMORY_KIB:,} KiB of memory", "Page size (KiB)", "Page faults",
                 log="xy", x_ticks=column(results, "page_kib"))


def read(rows: Rows) -> str:
    short, long = ENTRIES[1], ENTRIES[3]
    base, = select(rows, what="tlb", page_kib=4, frames=short)
    longer, = select(rows, what="tlb", page_kib=4, frames=long)
    larger, = select(rows, what="tlb", page_kib=4 * long // short, frames=short)
    best = {program: least(results, "faults")["page_kib"]
            for program, results in groups(select(rows, what="memory"), "program").items()}
    return (
        "The MMU has neither these page sizes nor a TLB of adjustable length, so recorded strings "
        f"were replayed under lru. With {short} entries for pages of 4 KiB, hotcold misses "
        f"{base['faults']:,} times. With {long} entries it misses {longer['faults']:,} times, and "
        f"with {short} for pages of {larger['page_kib']} KiB, {larger['faults']:,}: what counts is "
        f"the reach. In a fixed memory, sort has its fewest faults with pages of {best['sort']} "
        f"KiB and hotcold with {best['hotcold']} KiB. A scan uses all of a large page. Scattered "
        "references do not, and are left with fewer frames."
    )
