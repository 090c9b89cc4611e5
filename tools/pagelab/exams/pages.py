"""A student's sheet and its key, each as one HTML file that prints well and needs nothing else."""

import re
from collections.abc import Sequence
from html import escape
from pathlib import Path

from pagelab.exams.paper import Paper
from pagelab.exams.question import Question
from pagelab.exams.roster import Student
from pagelab.solve.working import Block, Sentence, Step, Table

STYLE = (Path(__file__).parent / "page.css").read_text(encoding="utf-8")
INSTRUCTIONS = ("Write each answer in its box. Each part is worth one mark. A number that begins "
                "with 0x is hexadecimal, and you may answer in either base. 1 KiB is 1024 bytes.")


def table_html(table: Table) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        sides = table.align.ljust(len(cells), "r")
        start = "<tr>" if any(cells[1:]) else '<tr class="to-fill-in">'
        return start + "".join(f'<{tag} class="{side}">{escape(cell)}</{tag}>'
                               for cell, side in zip(cells, sides)) + "</tr>"

    style = "bits" if table.boxed else "data" if any(table.rows[-1][1:]) else "grid"
    return "\n".join([f'<table class="{style}">', row("th", table.heading),
                      *(row("td", cells) for cells in table.rows), "</table>"])


def block_html(block: Block) -> str:
    if isinstance(block, Sentence):
        return f"<p>{block.label and f'<b>{block.label}:</b> '}{escape(block.text)}</p>"
    if isinstance(block, Step):
        line = re.sub(r"\^(\d+)", r"<sup>\1</sup>", escape(" = ".join(block.terms)))
        return f'<p class="step">{line}</p>'
    return table_html(block)


def question_html(number: int, question: Question, student: Student, is_key: bool) -> str:
    """Each question bears the student's id, as printed pages get parted."""
    lines = [f"<section><h2>{number}. {escape(question.title)} "
             f"<small><bdi>{escape(student.id)}</bdi></small></h2>",
             *map(block_html, question.statement.blocks)]
    for part in question.parts:
        lines.append(f'<div class="part"><span>({part.letter})</span> '
                     f'<span class="prompt">{escape(part.prompt)}</span> '
                     f'<span class="box">{escape(part.answer) if is_key else ""}</span></div>')
    lines.append("</section>")
    if is_key:
        lines += ['<div class="working">', *map(block_html, question.work.blocks),
                  *(f"<p><code>pagelab {escape(words)}</code></p>" for words in question.commands),
                  "</div>"]
    return "\n".join(lines)


def render(title: str, student: Student, paper: Paper, is_key: bool) -> str:
    title = escape(f"Key: {title}" if is_key else title)
    who = " · ".join(f"<bdi>{escape(text)}</bdi>" for text in dict.fromkeys(student) if text)
    marks = sum(len(question.parts) for question in paper)
    return "\n".join([
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}: {escape(student.id)}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>",
        f'<article class="{"key" if is_key else "sheet"}">',
        f"<header><h1>{title}</h1> <span>{who}</span></header>",
        f"<p>{'' if is_key else INSTRUCTIONS} There are {marks} marks.</p>",
        *(question_html(number, each, student, is_key) for number, each in enumerate(paper, 1)),
        "</article>\n</body>\n</html>\n"])
