"""The working of a problem: sentences, steps of arithmetic, tables, and addresses drawn as bits."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pagelab import tables

LATEX_WIDTH = 72  # about as many characters as a table has room for in an article
FEW_COLUMNS = 5  # a table with no more is never folded


class Sentence(NamedTuple):
    text: str
    label: str = ""


class Step(NamedTuple):
    """name = formula = the numbers put in = result"""

    terms: Sequence[str]


class Table(NamedTuple):
    heading: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str = "l"
    boxed: bool = False  # the columns are the fields of an address


class Field(NamedTuple):
    name: str
    width: int


Block = Sentence | Step | Table


def split(address: int, widths: Sequence[int]) -> list[int]:
    """The values of an address's fields, from the highest bits down."""
    return [address >> sum(widths[index + 1:]) & (1 << width) - 1
            for index, width in enumerate(widths)]


class Working:
    def __init__(self) -> None:
        self.blocks: list[Block] = []

    def say(self, text: str) -> None:
        self.blocks.append(Sentence(text))

    def convention(self, text: str) -> None:
        """Where books differ: the way that was taken, and the flag that gives the other."""
        self.blocks.append(Sentence(text, "Convention"))

    def answer(self, text: str) -> None:
        self.blocks.append(Sentence(text, "Answer"))

    def step(self, *terms: object) -> None:
        """A term that only repeats an earlier one is left out."""
        self.blocks.append(Step(list(dict.fromkeys(map(str, terms)))))

    def table(self, heading: Sequence[str], rows: Iterable[Sequence[object]],
              align: str = "l") -> None:
        self.blocks.append(Table(heading, [list(map(str, row)) for row in rows], align))

    def bits(self, fields: Sequence[Field], address: int | None = None,
             in_hex: bool = False) -> None:
        """Draws the fields of an address, with its bits in them if it is given."""
        names, widths = zip(*(field for field in fields if field.width))
        lowest = [sum(widths[index + 1:]) for index in range(len(widths))]
        rows = [[f"bits {low + width - 1}-{low}" if width > 1 else f"bit {low}"
                 for low, width in zip(lowest, widths)]]
        if address is None:
            rows.append([f"{width} wide" for width in widths])
        else:
            values = split(address, widths)
            rows.append([f"{value:0{width}b}" for value, width in zip(values, widths)])
            rows.append([f"{value:#x} = {value}" if in_hex and value > 9 else str(value)
                         for value in values])
        self.blocks.append(Table(names, rows, "l" * len(names), boxed=True))

    def render(self, form: str, width: int = 80) -> str:
        text, previous = "", None
        for block in self.blocks:
            together = form == "text" and isinstance(block, Step) and isinstance(previous, Step)
            text += ("\n" if together else "\n\n") + render_block(block, form, width)
            previous = block
        if form == "latex":
            text = re.sub(r"\\textasciicircum\{\}(\d+)", r"$^{\1}$", text)
        return text.lstrip("\n")


def draw_boxes(table: Table) -> str:
    lines = tables.padded([table.heading, *table.rows], table.align)
    rule = "+" + "+".join("-" * (len(cell) + 2) for cell in lines[0]) + "+"
    return "\n".join([rule, *(f"| {' | '.join(line)} |" for line in lines), rule])


def folded(table: Table, width: int) -> Iterator[Table]:
    """Columns that do not fit the width go on in a further table, beside the first column."""
    lines = [table.heading, *table.rows]
    widths = [max(map(len, column)) + 2 for column in zip(*lines)]
    if len(widths) <= FEW_COLUMNS or table.boxed:
        yield table
        return
    groups = [[0, 1]]
    for column in range(2, len(widths)):
        if sum(widths[each] for each in [*groups[-1], column]) > width:
            groups.append([0])
        groups[-1].append(column)
    for group in groups:
        heading, *rows = ([line[column] for column in group] for line in lines)
        yield Table(heading, rows)


def render_block(block: Block, form: str, width: int) -> str:
    if isinstance(block, Table):
        if block.boxed and form == "text":
            return draw_boxes(block)
        return "\n\n".join(tables.render(part.heading, part.rows, form, part.align)
                           for part in folded(block, LATEX_WIDTH if form == "latex" else width))
    if isinstance(block, Sentence):
        return tables.paragraph(f"{block.label}: {block.text}".removeprefix(": "), form, width)
    line = " = ".join(block.terms)
    if form != "text":
        return tables.paragraph(line, form)
    if len(line) + 2 <= width:
        return f"  {line}"
    name, *rest = block.terms
    return f"  {name} = " + f"\n  {' ' * len(name)} = ".join(rest)
