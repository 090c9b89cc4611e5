"""The web page: its size, and how soon it shows the prompt."""

import statistics

import browser

from bench.job import BenchError
from bench.runner import Runner
from bench.table import Table
from pagelab import build

RUNS = 3
MOST_MB, MOST_SECONDS = 8, 3
PAGE = build.FOLDER / "pagelab.html"


def seconds_to_prompt() -> float:
    """From asking for the page, in a browser that has never seen it."""
    try:
        with browser.started() as tab:
            tab.open(PAGE)
            return float(tab.wait_for("performance.getEntriesByName('prompt')[0]?.startTime")) / 1e3
    except browser.BrowserError as error:
        raise BenchError(str(error)) from None


def measure(runner: Runner) -> list[Table]:
    table = Table("The web page", ["Figure", "Value"])
    if runner.wants(name := "Size in MB"):
        size = (build.ensure(PAGE.name) / PAGE.name).stat().st_size / 1e6
        table.add(name, f"{size:.1f}", target=f"< {MOST_MB}", met=size < MOST_MB)
    if runner.wants(name := "Seconds to the prompt"):
        build.ensure(PAGE.name)
        build.make("browser")
        seconds = statistics.median(seconds_to_prompt() for _ in range(RUNS))
        table.add(name, f"{seconds:.1f}", target=f"≤ {MOST_SECONDS}", met=seconds <= MOST_SECONDS)
    return [table]
