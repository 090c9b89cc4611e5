"""Tables of figures and targets, as plain text or Markdown."""

from collections.abc import Sequence
from dataclasses import dataclass, field

NOTHING = "-"


@dataclass
class Table:
    """Its last two columns, Target and Result, are added to those given."""

    title: str
    columns: Sequence[str]
    rows: list[list[str]] = field(default_factory=list)
    met: int = 0
    missed: list[str] = field(default_factory=list)

    def add(self, *cells: str, target: str = NOTHING, met: bool | None = None) -> None:
        """`met` is None for a row that has no target, or lacks a figure to judge it by."""
        assert len(cells) == len(self.columns), (cells, self.columns)
        self.rows.append([*cells, target, {None: NOTHING, True: "met", False: "MISSED"}[met]])
        if met:
            self.met += 1
        elif met is not None:
            self.missed.append(f"{self.title}: {cells[0]}")

    def lines(self) -> list[list[str]]:
        """The heading and the rows, less the columns that hold nothing."""
        columns = zip([*self.columns, "Target", "Result"], *self.rows)
        filled = [column for column in columns if set(column[1:]) != {NOTHING}]
        return [list(line) for line in zip(*filled)]

    def text(self) -> str:
        lines = self.lines()
        widths = [max(map(len, column)) for column in zip(*lines)]
        text = [self.title]
        for name, *figures in lines:
            cells = [name.ljust(widths[0]), *map(str.rjust, figures, widths[1:])]
            text.append("  " + "  ".join(cells))
        return "\n".join(text) + "\n"

    def markdown(self) -> str:
        heading, *rows = self.lines()
        rule = ["---"] + ["--:"] * (len(heading) - 1)
        lines = [f"| {' | '.join(line)} |" for line in (heading, rule, *rows)]
        return "\n".join([f"**{self.title}**", "", *lines]) + "\n"


def number(value: float | None) -> str:
    return NOTHING if value is None else f"{value:,.0f}"


def percent(fraction: float) -> str:
    return f"{fraction:.1%}"


def milliseconds(ns: float) -> str:
    return f"{ns / 1e6:,.{1 if ns < 1e8 else 0}f} ms"


def ratio(ours: float, theirs: float | None) -> str:
    return f"{ours / theirs:.2f}" if theirs else NOTHING


def replace_block(page: str, name: str, tables: Sequence[Table]) -> str:
    """Puts the tables between a Markdown page's <!-- NAME --> and the <!-- end --> after it."""
    start, end = f"<!-- {name} -->\n", "<!-- end -->"
    before, _, rest = page.partition(start)
    _, found, after = rest.partition(end)
    if not found:
        raise ValueError(f"it needs the lines {start.strip()} and {end}")
    return before + start + "".join(table.markdown() + "\n" for table in tables) + end + after
