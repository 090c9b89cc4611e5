"""One run of a guest program, described in terms that both systems understand."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

MS = 1_000_000
FRAMES = 2048
AMPLE_FRAMES = 32768
SECONDS_PER_JOB = 300  # of wall time: it catches a hang, and measures nothing


class BenchError(Exception):
    """A run failed, so there is no figure to report."""


@dataclass(frozen=True)
class Job:
    program: Path
    arguments: str
    frames: int = FRAMES
    latency: int = 100
    files: tuple[Path, ...] = ()
    # Further boot options, for PageLab alone.
    options: Mapping[str, str] = field(default_factory=dict)

    def with_options(self, options: Mapping[str, str]) -> "Job":
        return replace(self, options={**self.options, **options})

    def boot_options(self) -> dict[str, object]:
        return {"frames": self.frames, "latency": self.latency, **self.options}

    def __str__(self) -> str:
        """The arguments with which `pagelab run` repeats the job."""
        flags = [f"-o {key}={value}" for key, value in self.boot_options().items()]
        flags += [f"--file {os.path.relpath(path)}" for path in self.files]
        return f"{' '.join(flags)} -- {os.path.relpath(self.program)} {self.arguments}"


@dataclass(frozen=True)
class Outcome:
    # What the program printed.
    report: Mapping[str, int]
    # Pages read into frames, from swap or from the program's file.
    page_ins: int
    # PageLab's counters, or the name of Linux's setting.
    stats: Mapping[str, int] = field(default_factory=dict)
    setting: str = ""


def parse_report(text: str) -> dict[str, int]:
    """Reads words of the form NAME=NUMBER. Anything else is a program's complaint."""
    report = {}
    for word in text.split():
        name, _, number = word.partition("=")
        if not name or not number.isdecimal():
            raise BenchError(f"expected NAME=NUMBER from the guest, not {text.strip()!r}")
        report[name] = int(number)
    return report
