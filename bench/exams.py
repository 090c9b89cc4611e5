"""The wall time of setting and marking a paper for a large class."""

import csv
import tempfile
import time
from pathlib import Path

from bench.job import BenchError
from bench.replay import output_of
from bench.runner import Runner
from bench.table import Table
from pagelab import build
from pagelab.solve import KINDS

STUDENTS = 500
PROBLEMS = [*KINDS, "replay:fifo", "replay:lru", "replay:clock"]
MOST_SECONDS = 30


def seconds_of(*words: object) -> float:
    start = time.monotonic()
    output_of([str(build.ROOT / "pagelab"), *map(str, words)])
    return time.monotonic() - start


def retype(key: Path, answers: Path) -> None:
    """Each answer gets a label, so that it has to be read, and not just compared with the key."""
    with key.open() as source, answers.open("w") as target:
        heading, *rows = csv.reader(source)
        csv.writer(target).writerows([heading, *([*row[:-1], f"x = {row[-1]}"] for row in rows)])


def measure(runner: Runner) -> list[Table]:
    table = Table(f"A paper of {len(PROBLEMS)} problems for {STUDENTS} students, wall time",
                  ["Command", "Seconds"])
    if not runner.wants("sheet and mark"):
        return [table]
    build.ensure("engine")
    with tempfile.TemporaryDirectory() as name:
        roster, papers, answers, grades = (
            Path(name) / file for file in ("roster", "papers", "answers.csv", "grades.csv"))
        roster.write_text("".join(f"s{number:03}\n" for number in range(STUDENTS)))
        setting = seconds_of("sheet", "--problems", ",".join(PROBLEMS), "--roster", roster,
                             "--secret", "a secret of some length", "--output", papers)
        retype(papers / "key.csv", answers)
        marking = seconds_of("mark", papers, answers, "--csv", grades)
        rows = list(csv.DictReader(grades.read_text().splitlines()))
    if sum(row["score"] == row["max_score"] for row in rows) != STUDENTS:
        raise BenchError("the key's own answers did not earn every student full marks")
    table.add("sheet", f"{setting:.1f}")
    table.add("mark", f"{marking:.1f}")
    table.add("sheet and mark", f"{setting + marking:.1f}", target=f"< {MOST_SECONDS} s",
              met=setting + marking < MOST_SECONDS)
    return [table]
