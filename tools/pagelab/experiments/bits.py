"""Hardware against emulated bits.

What does it cost to keep the referenced and modified bits with protection faults, not the MMU?
"""

from matplotlib.figure import Figure

from pagelab.experiments import plots
from pagelab.experiments.lab import NS_PER_MS, Lab, Run, counters
from pagelab.experiments.rows import Row, Rows, select
from pagelab.machine import Result

KINDS = ["hardware", "emulated"]


def measure(lab: Lab) -> Rows:
    references = lab.size(8000, 2000)

    def plan(bits: str, frames: int) -> Run:
        return Run(f"hotcold pages={lab.scaled(300)} refs={references} work=500 seed={lab.seed}",
                   f"frames={frames} bits={bits}")

    def observe(result: Result) -> Row:
        return {**counters(result, "major_faults", "bit_faults"),
                "cpu_ms": (result.stats["elapsed_ns"] - result.stats["idle_ns"]) / NS_PER_MS}

    return lab.table([{"bits": kind, "frames": frames} for kind in KINDS
                      for frames in lab.size([64, 96, 128, 192, 256, 320], [96, 320])],
                     plan, observe)


def draw(figure: Figure, rows: Rows) -> None:
    for axes, (key, title, label) in zip(figure.subplots(1, 3), (
        ("major_faults", "Quality of the victims", "Faults that read from a device"),
        ("bit_faults", "Extra traps", "Faults taken only to keep a bit"),
        ("cpu_ms", "Their cost", "CPU time (ms)"),
    )):
        for style, kind in enumerate(KINDS):
            plots.line(axes, select(rows, bits=kind), "frames", key, style, kind)
        plots.finish(axes, title, "Memory (frames)", label)


def read(rows: Rows) -> str:
    hardware, emulated = (select(rows, bits=kind)[0] for kind in KINDS)
    return (
        "To emulate the bits, the kernel unmaps a page when it clears r, and maps it read-only "
        "until it is written. The policy learns the same things either way: with "
        f"{hardware['frames']} frames there are {hardware['major_faults']:,} faults that read with "
        f"the MMU's bits, and {emulated['major_faults']:,} with emulated ones. Emulation adds "
        f"{emulated['bit_faults']:,} traps, which take the CPU time from {hardware['cpu_ms']:.1f} "
        f"to {emulated['cpu_ms']:.1f} ms, in a run of {emulated['elapsed_ms']:.0f} ms. The guest's "
        "clock counts instructions, so a trap looks cheaper here than on a real processor."
    )
