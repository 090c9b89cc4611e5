"""Reads CSV as spreadsheets and course sites save it, and writes CSV that is safe to open."""

import codecs
import csv
import io
import itertools
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pagelab.errors import UserError

DELIMITERS = ",;\t|"
MOST_TITLE_ROWS = 20
MOST_BYTES = 64 << 20
FORMULA = r"'*[-=+@]"  # a spreadsheet would run a cell that begins so
MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
         (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")]


class Row(NamedTuple):
    line: int
    cells: list[str]  # at least as many as the heading has


class Spreadsheet(NamedTuple):
    heading: list[str]
    rows: list[Row]
    delimiter: str

    def column(self, *names: str) -> int | None:
        """The index of the first of these that is in the heading."""
        plain_heading = list(map(plain, self.heading))
        return next((plain_heading.index(name) for name in names if name in plain_heading), None)


def note(path: Path, text: str) -> None:
    print(f"pagelab: {path}: {text}", file=sys.stderr)


def plain(heading: str) -> str:
    """Student_ID and "student id" are the same heading."""
    return re.sub(r"[\W_]", "", heading.casefold())


def tidy(cell: str) -> str:
    """The cell as a person sees it."""
    text = " ".join(re.sub("[\u200b\u2060\ufeff]", "", unicodedata.normalize("NFC", cell)).split())
    if kept_as_text := re.fullmatch(r'="([^"]*)"', text):
        return kept_as_text[1]
    return re.sub(f"^'(?={FORMULA})", "", text)


def read_text(path: Path) -> str:
    with open(path, "rb") as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise UserError(f"{path} has more than {MOST_BYTES >> 20} MiB")
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise UserError(f"{path} is a workbook or an archive: save its table as CSV")
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
        note(path, "not UTF-8, so read as Windows-1252; if names look wrong, save it as CSV UTF-8")
    text = re.sub(r"\r{0,2}\n|\r", "\n", text.rstrip("\x1a\0"))
    if control := re.search("[\0-\x08\x0e-\x1f]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise UserError(f"{path}, line {line} has the control character {ord(control[0]):#04x}: "
                        "remove it, or save the table as CSV")
    return text


def parse(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that hold something."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for cells in reader:
        if any(cells := list(map(tidy, cells))):
            yield Row(line, cells)
        line = reader.line_num + 1


def check_quotes(text: str, path: Path, delimiter: str) -> None:
    """A quote that is never closed would take the rows below it into its cell."""
    reader = csv.reader(io.StringIO(re.sub(r'" +', '"', text)), delimiter=delimiter,
                        skipinitialspace=True, strict=True)
    line = 1
    try:
        for _ in reader:
            line = reader.line_num + 1
    except csv.Error:
        raise UserError(f"{path}, line {line}: a cell that begins with a quote does not end with "
                        "one") from None


def find_table(text: str, path: Path, is_known: Callable[[str], bool]) -> Spreadsheet | None:
    """The heading is the early row, under any delimiter, that has the most known names."""
    csv.field_size_limit(MOST_BYTES)
    found = [(sum(map(is_known, row.cells)), row, delimiter) for delimiter in DELIMITERS
             for row in itertools.islice(parse(text, delimiter), MOST_TITLE_ROWS)]
    if not any(known for known, _, _ in found):
        return None
    _, heading, delimiter = max(found,
                                key=lambda each: (each[0], -each[1].line, len(each[1].cells)))
    check_quotes(text, path, delimiter)
    rows = list(parse(text, delimiter))
    if above := rows.index(heading):
        note(path, f"line {heading.line} is the heading; skipped {above} above it")
    return Spreadsheet(heading.cells, [
        Row(line, cells + [""] * (len(heading.cells) - len(cells)))
        for line, cells in rows[above:] if cells != heading.cells], delimiter)


def write(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """A cell that would be a formula gets an apostrophe, which `tidy` takes off again."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [re.sub(f"^(?={FORMULA})", "'", str(cell)) for cell in row] for row in rows)
    path.write_text(text.getvalue(), encoding="utf-8")
