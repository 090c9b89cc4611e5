"""Tables as text, Markdown and LaTeX."""

import pytest
from latex import compiled

from pagelab import tables

HEADING, ROWS = ["page", "faults"], [["a", "9"], ["中文", "10"], ["none"]]


def test_text_lines_up_wide_characters_and_fills_short_rows():
    assert tables.render(HEADING, ROWS) == "page  faults\na          9\n中文      10\nnone"


def test_markdown_has_a_rule_that_gives_the_alignment():
    assert tables.render(HEADING, ROWS[:1], "markdown").splitlines() == [
        "| page | faults |", "| ---- | -----: |", "| a    |      9 |"]


@pytest.mark.parametrize("text, markdown, latex", [
    ("a|b\nc", r"a\|b c", r"a\textbar{}b c"),
    ("*_x_ page_fault", r"\*\_x\_ page_fault", r"{*}\_x\_ page\_fault"),
    ("<b>&", r"\<b\>\&", r"\textless{}b\textgreater{}\&"),
    (r"\input{x}", r"\\input{x}", r"\textbackslash{}input\{x\}"),
    ("--tlb 5%", "--tlb 5%", r"-{}-tlb 5\%"),
    ("é中", "é中", r"\'{e}{[}U+4E2D{]}"),
])
def test_markup_stays_text(text, markdown, latex):
    assert (tables.escape(text, "markdown"), tables.escape(text, "latex")) == (markdown, latex)


def test_a_paragraph_does_not_become_a_list():
    assert [tables.paragraph(text, "markdown") for text in ("1. a", "- a", "1.5 ns")] == [
        r"1\. a", r"\- a", "1.5 ns"]


@pytest.mark.exams
def test_latex_compiles_with_any_character_and_any_length(tmp_path):
    characters = [*map(chr, range(0x180)), *tables.LATEX_SYMBOLS, "中"]
    table = tables.render(["[a]", "*"], [[char, char * 2] for char in characters], "latex")
    log = compiled(tables.paragraph(" ".join(characters), "latex") + "\n\n" + table, tmp_path)
    assert "Overfull \\vbox" not in log
