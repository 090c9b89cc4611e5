"""Tables and sentences as plain text, Markdown or LaTeX. What a cell holds stays text in each.

    print(tables.paragraph("Faults in 12 references", "latex"))
    print(tables.render(["frames", "fifo"], [["3", "9"], ["4", "10"]], "latex"))

The LaTeX is a fragment for `\\input`, and needs no package.
"""

import argparse
import re
import textwrap
import unicodedata
from collections.abc import Sequence

FORMATS = ("text", "markdown", "latex")
LATEX_ROWS = 40  # a tabular cannot break across pages, so a longer table becomes several

LATEX_SYMBOLS = {
    **{char: f"\\{char}" for char in "#$%&_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # after \\ they would be taken for its arguments
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}",
    '"': r"\texttt{\char34}", "`": r"\texttt{\char18}",
    "×": r"$\times$", "−": "$-$", "→": r"$\rightarrow$", "≈": r"$\approx$", "·": r"$\cdot$",
    "≤": r"$\leq$", "≥": r"$\geq$", "µ": r"$\mu$", "–": "--", "—": "---", "’": "'",
    "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}",
    "æ": r"\ae{}", "Æ": r"\AE{}",
}
LATEX_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
                         "`'^~=u.\"rHvc"))
# An underscore inside a word, as in page_fault, is not emphasis.
MARKDOWN_SYMBOLS = re.compile(r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])")


def add_format_argument(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--format", choices=FORMATS, default="text",
                        help="how tables are written (default text)")


def latex_character(char: str) -> str:
    """One that LaTeX's own fonts lack is shown by its number, where it would stop the run."""
    if char in LATEX_SYMBOLS:
        return LATEX_SYMBOLS[char]
    if " " <= char <= "~":
        return char
    parts = unicodedata.normalize("NFD", char)
    letter, accent = parts[0], parts[1:]
    if letter.isascii() and letter.isalpha() and accent in LATEX_ACCENTS:
        return f"\\{LATEX_ACCENTS[accent]}{{{letter}}}"
    return f"{{[}}U+{ord(char):04X}{{]}}"


def escape(text: str, form: str) -> str:
    """The text on one line, with nothing left in it that the format would take for markup."""
    text = re.sub(r"[\t\n\v\f\r]", " ", text)
    if form == "markdown":
        return MARKDOWN_SYMBOLS.sub(r"\\\g<0>", text)
    if form == "latex":
        apart = re.split(r"(?<=-)(?=-)", unicodedata.normalize("NFC", text))  # -- is a dash
        return "{}".join("".join(map(latex_character, piece)) for piece in apart)
    return text


def paragraph(text: str, form: str, width: int = 80) -> str:
    """A title or a note. Only plain text is folded to the width."""
    if form == "text":
        return textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False)
    escaped = escape(text, form).strip()
    if form == "markdown":  # it must not begin like an item of a list
        return re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+]))", r"\1\\", escaped)
    return f"\\noindent {escaped}"


def columns_taken(text: str) -> int:
    """On a terminal."""
    return sum(2 if unicodedata.east_asian_width(char) in ("W", "F") else 1
               for char in text if not unicodedata.combining(char))


def padded(lines: Sequence[Sequence[str]], align: str, least: int = 0) -> list[list[str]]:
    widths = [max(least, *map(columns_taken, column)) for column in zip(*lines)]

    def pad(cell: str, width: int, side: str) -> str:
        space = " " * (width - columns_taken(cell))
        return cell + space if side == "l" else space + cell

    return [list(map(pad, line, widths, align)) for line in lines]


def as_text(lines: Sequence[Sequence[str]], align: str) -> list[str]:
    return ["  ".join(line).rstrip() for line in padded(lines, align)]


def as_markdown(lines: Sequence[Sequence[str]], align: str) -> list[str]:
    heading, *rows = padded(lines, align, least=3)
    rule = ["-" * (columns_taken(cell) - 1) + ("-" if side == "l" else ":")
            for cell, side in zip(heading, align)]
    return [f"| {' | '.join(line)} |" for line in (heading, rule, *rows)]


def as_latex(lines: Sequence[Sequence[str]], align: str) -> list[str]:
    heading, *rows = (" & ".join(line) + r" \\" for line in padded(lines, align))
    output = []
    for first in range(0, len(rows) or 1, LATEX_ROWS):
        output += [r"\begin{flushleft}", f"\\begin{{tabular}}{{{align}}}", r"\hline", heading,
                   r"\hline", *rows[first:first + LATEX_ROWS], r"\hline", r"\end{tabular}",
                   r"\end{flushleft}"]
    return output


def render(heading: Sequence[str], rows: Sequence[Sequence[str]], form: str = "text",
           align: str = "l") -> str:
    """The table, without a last newline. Print an empty line between it and a paragraph.

    `align` has an l or an r for each column, and columns beyond its end are set to the right.
    A row that is shorter than the heading is filled with empty cells.
    """
    assert all(len(row) <= len(heading) for row in rows), "a row is longer than the heading"
    lines = [[escape(cell, form) for cell in line] + [""] * (len(heading) - len(line))
             for line in (heading, *rows)]
    layout = {"text": as_text, "markdown": as_markdown, "latex": as_latex}[form]
    return "\n".join(layout(lines, align.ljust(len(heading), "r")[:len(heading)]))
