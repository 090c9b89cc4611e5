"""What a section measures with: it starts jobs on either system, one on each host core."""

import sys
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from bench import linux
from bench.job import SECONDS_PER_JOB, BenchError, Job, Outcome, parse_report
from pagelab import build, machine

# Waits for Linux, and gives a job's outcome under each setting: none if it was not run there.
LinuxResults = Callable[[Job], list[Outcome]]


def program(name: str) -> Path:
    """bench/programs/NAME.c, built."""
    return build.ensure(f"bench/{name}") / "bench" / name


@dataclass
class Runner:
    pool: ThreadPoolExecutor
    linux_rows: str = "yes"  # no, yes or all
    options: Mapping[str, str] = field(default_factory=dict)
    rows: Sequence[str] = ()
    thrash: bool = True  # whether to compare with runs that have no load control
    verbose: bool = False
    ran_linux: bool = False

    def wants(self, row: str) -> bool:
        """Whether the user asked for this row: by a word of its name, or by not choosing."""
        words = row.lower().replace(",", " ").split()
        return not self.rows or any(word in words for word in self.rows)

    def pagelab(self, job: Job) -> Future[Outcome]:
        """The user's options apply where the job does not set its own."""
        return self.pool.submit(self.boot, job.with_options({**self.options, **job.options}))

    def boot(self, job: Job) -> Outcome:
        result = machine.run(
            [job.program, *job.arguments.split()],
            options=job.boot_options(),
            files=job.files,
            timeout=SECONDS_PER_JOB,
        )
        if result.status:
            complaint = result.stderr.decode(errors="replace")
            raise BenchError(f"status {result.status} from ./pagelab run {job}\n{complaint}")
        report, stats = parse_report(result.stdout.decode(errors="replace")), result.stats
        if self.verbose:
            figures = " ".join(f"{k}={v}" for k, v in {**report, **stats}.items() if v)
            sys.stderr.write(f"./pagelab run {job}\n    {figures}\n")
        return Outcome(report, stats["swap_ins"] + stats["file_reads"], stats)

    def linux(
        self, jobs: Sequence[Job], settings: Sequence[linux.Setting] = linux.SETTINGS
    ) -> LinuxResults:
        """A boot takes seconds, so the jobs share two: one with MGLRU and one without."""
        if self.linux_rows == "no" or not jobs:
            return lambda job: []
        build.ensure("busybox", f"{linux.PACKAGE}.fetched")
        self.ran_linux = True
        boots = []
        for mglru in (False, True):
            trials = [(job, each) for job in jobs for each in settings if each.mglru == mglru]
            boots.append((trials, self.pool.submit(linux.run, trials)))

        def results(wanted: Job) -> list[Outcome]:
            outcomes = [
                outcome
                for trials, boot in boots
                for (job, _), outcome in zip(trials, boot.result())
                if job == wanted
            ]
            for outcome in outcomes if self.verbose else ():
                sys.stderr.write(f"Linux {wanted}\n    {outcome}\n")
            return outcomes

        return results
