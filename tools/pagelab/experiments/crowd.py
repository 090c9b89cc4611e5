"""What the experiments on overload share: endless jobs, counted once they have settled down."""

import re

from pagelab.experiments.lab import NS_PER_MS, Lab, Run, counters, printed
from pagelab.experiments.rows import Row
from pagelab.machine import Result

WORK_NS = 5000  # between two references


class Crowd:
    """Five of its jobs fit in memory, unless they are scaled."""

    def __init__(self, lab: Lab) -> None:
        self.lab = lab
        self.frames, self.pages = lab.size(1024, 256), lab.scaled(lab.size(200, 48))

    def run(self, jobs: int, options: str, arguments: str = "") -> Run:
        # The count must span several of load control's turns. Without them a quick one will do.
        ms = self.lab.size(5000, 200 if "load-control=off" in options else 2000)
        return Run(f"thrash procs={jobs} pages={self.pages} work={WORK_NS} {arguments}"
                   f"warmup={self.lab.size(1000, 200)} ms={ms} seed={self.lab.seed}",
                   f"frames={self.frames} {options}")

    def observe(self, result: Result) -> Row:
        """Each of the percentages is a part of the time for which the count lasted."""
        ms, rate = printed(result, "in # ms: # references a second")
        cpu, major_faults = printed(result, "in that time: CPU #%, # major faults")
        work = work_of_each(result)
        return {"pages_each": self.pages, **counters(result, "frames", "suspensions"),
                "counted_ms": ms, "major_faults": major_faults, "cpu_percent": cpu,
                "references_per_ms": rate / 1000, "work_percent": sum(work),
                "least_served_percent": min(work)}


def work_in(output: str) -> list[list[float]]:
    """For each report of a workload, the percentage of the time in which each job computed."""
    reports = re.findall(r"references by each process:(.*)\nin (\d+) ms", output)
    return [[100 * int(count) * WORK_NS / (int(ms) * NS_PER_MS) for count in counts.split()]
            for counts, ms in reports]


def work_of_each(result: Result) -> list[float]:
    return work_in(result.stdout.decode())[0]
