"""Pages of 4 KiB against pages of 4 MiB.

What do large pages save in faults and TLB misses, and what do they waste?
"""

from matplotlib.figure import Figure

from pagelab.experiments import plots
from pagelab.experiments.lab import Lab, Run
from pagelab.experiments.rows import Rows, select

TLB_ENTRIES = 16
PAGE_MIB = {"4 KiB": 1 / 256, "4 MiB": 4}


def measure(lab: Lab) -> Rows:
    references = lab.size(10000, 2000)
    settings = [(size, pages) for size in PAGE_MIB
                for pages in lab.size([4, 16, 64, 256, 1024, 4096, 12288, 32768], [256])]
    runs = []
    for size, pages in settings:
        huge = int(size == "4 MiB")
        memory = f"huge-pages={pages // 1024 + 1}" if huge else f"frames={pages + 1024}"
        program = f"random pages={pages} huge={huge} work=0 writes=0"
        # record=N is a software-loaded TLB. The runs with no references only fill the pages.
        runs += [Run(f"{program} refs=0", memory),
                 Run(f"{program} refs=0", f"{memory} record={TLB_ENTRIES}"),
                 Run(f"{program} refs={references}", f"{memory} record={TLB_ENTRIES}")]
    stats = [result.stats for result in lab.run(runs)]
    return [{"page_size": size, "data_mib": pages * PAGE_MIB["4 KiB"], "faults": plain["faults"],
             "held_mib": (plain["zero_fills"] * PAGE_MIB["4 KiB"] +
                          plain["huge_faults"] * PAGE_MIB["4 MiB"]),
             "tlb_misses_per_reference": (used["faults"] - filled["faults"]) / references,
             "command": run.command()}
            for (size, pages), plain, filled, used, run
            in zip(settings, stats[::3], stats[1::3], stats[2::3], runs[2::3])]


def draw(figure: Figure, rows: Rows) -> None:
    for axes, (key, title, label, log) in zip(figure.subplots(1, 3), (
        ("faults", "Filling the data", "Page faults", "xy"),
        ("tlb_misses_per_reference", f"A software TLB of {TLB_ENTRIES} entries",
         "Misses for each random reference", "x"),
        ("held_mib", "Internal fragmentation", "Memory held (MiB)", "xy"),
    )):
        for style, size in enumerate(PAGE_MIB):
            plots.line(axes, select(rows, page_size=size), "data_mib", key, style, f"{size} pages")
        plots.finish(axes, title, "Data (MiB)", label, log=log)


def read(rows: Rows) -> str:
    small, large = (select(rows, page_size=size) for size in PAGE_MIB)
    reach = TLB_ENTRIES * PAGE_MIB["4 MiB"]
    a, b = [pair for pair in zip(small, large) if pair[0]["data_mib"] < reach][-1]
    return (
        f"Both sizes ran in the kernel. Filling {a['data_mib']:g} MiB takes {a['faults']:,} faults "
        f"with small pages and {b['faults']:,} with large ones. QEMU does not charge for TLB "
        f"misses, so the kernel acted as a TLB of {TLB_ENTRIES} entries and counted them. Its "
        f"reach is {TLB_ENTRIES * 4} KiB or {reach:g} MiB, and a random reference to that data "
        f"costs {a['tlb_misses_per_reference']:.2f} or {b['tlb_misses_per_reference']:.2f} misses; "
        "more than one, when it pushes out the code and the stack. The price is memory: for "
        f"{small[0]['data_mib'] * 1024:,.0f} KiB of data the program holds "
        f"{small[0]['held_mib'] * 1024:,.0f} KiB or {large[0]['held_mib'] * 1024:,.0f} KiB."
    )
