"""`--format`: the tables and sentences of a replay or a sweep as text, Markdown or LaTeX."""

import itertools
import re
from collections.abc import Sequence

from pagelab import replay_arguments, tables

# In characters: what fits the line of LaTeX's article, and a page on the web.
WIDTHS = {"latex": 70, "markdown": 120}
# With these the engine puts a tab before each cell of a table, and each paragraph on one line.
ENGINE_FLAGS = ["--for-cells", "--width=10000"]


class Page:
    """Paragraphs and tables in one format, with empty lines between them."""

    def __init__(self, form: str) -> None:
        self.form = form
        self.width = WIDTHS.get(form) or replay_arguments.terminal_width()
        self.parts: list[str] = []

    def __str__(self) -> str:
        return "\n\n".join(self.parts)

    def add_paragraph(self, text: str) -> None:
        self.parts.append(tables.paragraph(text, self.form, self.width))

    def columns_taken(self, cell: str) -> int:
        """LaTeX shows a character beyond the Latin alphabets by its number."""
        if self.form == "latex":
            return len(re.sub("[^ -\u024f]", "[U+0000] ", cell))
        return tables.columns_taken(cell)

    def add_table(self, columns: Sequence[Sequence[str]], align: str = "r") -> None:
        """Columns that do not fit the width go into further blocks, each after the first column."""
        def room(block: Sequence[Sequence[str]]) -> int:
            gap = 2 if self.form == "text" else 3
            return sum(max(map(self.columns_taken, column)) + gap for column in block) - gap

        first, *others = columns
        blocks = [[first]]
        for column in others:
            if len(blocks[-1]) > 1 and room([*blocks[-1], column]) > self.width:
                blocks.append([first])
            blocks[-1].append(column)
        for block in blocks:
            heading, *rows = zip(*block)
            self.parts.append(tables.render(heading, rows, self.form, align))


def render(output: bytes, form: str) -> str:
    """`output` is what the engine printed with ENGINE_FLAGS."""
    page = Page(form)
    lines = output.decode(errors="replace").split("\n")
    for is_table, group in itertools.groupby(lines, lambda line: line.startswith("\t")):
        if is_table:
            rows = [line[1:].split("\t") for line in group]
            page.add_table(list(zip(*rows)), "l" * len(rows[0]) if rows[0][0] == "time" else "l")
        else:
            for line in filter(None, group):
                page.add_paragraph(line)
    return str(page)
