"""What the swap daemon saves a process that only writes, but leaves the device time to spare."""

from collections import Counter
from concurrent.futures import Future

from bench.job import FRAMES, Job, Outcome
from bench.runner import Runner, program
from bench.table import Table, percent, ratio

MOST_WAITING, MOST_TIME = 0.05, 0.75
SIZE = f"pages={FRAMES * 3 // 2} spin=500000"

ROWS = [
    ("Random writes", f"{SIZE} order=random", 12000),
    ("A loop of writes", f"{SIZE} order=loop", 6000),
    ("Hot and cold writes", f"{SIZE} order=hot-cold hot=1024", 40000),
]


class SteadyState:
    """The counters of a run, less those of its first pass, which fills memory at full speed."""

    def __init__(self, runner: Runner, arguments: str, writes: int, daemon: str) -> None:
        def start(count: int) -> Future[Outcome]:
            job = Job(program("workload"), f"{arguments} writes={count}")
            return runner.pagelab(job.with_options({"daemon": daemon}))

        self.whole, self.first_pass = start(writes), start(0)

    def per_fault(self, counter: str) -> float:
        counts = Counter(self.whole.result().stats)
        counts.subtract(self.first_pass.result().stats)
        return counts[counter] / counts["faults"]


def measure(runner: Runner) -> list[Table]:
    runs = {
        name: [SteadyState(runner, arguments, writes, daemon) for daemon in ("on", "off")]
        for name, arguments, writes in ROWS
        if runner.wants(name)
    }
    waits = Table("Faults that wait for a write", ["Workload", "Daemon on", "Daemon off"])
    times = Table("Mean fault time", ["Workload", "Daemon on", "Daemon off", "Ratio"])
    for name, (with_daemon, without) in runs.items():
        on, off = with_daemon.per_fault("write_waits"), without.per_fault("write_waits")
        waits.add(
            name, percent(on), percent(off), target=f"< {MOST_WAITING:.0%}", met=on < MOST_WAITING
        )
        on, off = with_daemon.per_fault("fault_ns"), without.per_fault("fault_ns")
        times.add(
            *(name, f"{on / 1000:.0f} µs", f"{off / 1000:.0f} µs", ratio(on, off)),
            target=f"≤ {MOST_TIME}",
            met=on <= MOST_TIME * off,
        )
    return [waits, times]
