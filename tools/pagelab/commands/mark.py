"""Mark the answers to the papers of `pagelab sheet`, and write a gradebook.

ANSWERS.csv has the columns student, problem, part and answer, or a row for each student and a
column for each part, such as 1a. Each part is worth one mark. An answer that cannot be read is
listed for you to decide, and has ? in the gradebook.

example: pagelab mark quiz-1 answers.csv --csv grades.csv
"""

import argparse
from pathlib import Path

from pagelab import outputs, tables
from pagelab.exams import key, responses, spreadsheet
from pagelab.exams.gradebook import TOTALS, Gradebook
from pagelab.solve import show

LONGEST_SHOWN = 60  # characters of an answer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="where `pagelab sheet` wrote key.csv")
    add("answers", type=Path, metavar="ANSWERS.csv")
    add("--csv", type=Path, metavar="FILE", help="write the gradebook, with a column for each part")


def shown(text: str) -> str:
    """A student's text can neither steer the terminal nor fill it."""
    text = "".join(char if char.isprintable() else "?" for char in text)
    return text if len(text) <= LONGEST_SHOWN else text[:LONGEST_SHOWN - 3] + "..."


def print_queries(book: Gradebook, answers: Path) -> None:
    print(f"\nFor you to decide: {show.plural(len(book.queries), 'answer')}, with no mark so far.\n"
          f"Retype or clear each in {answers}, and mark again.\n")
    rows = [[shown(str(cell)) for cell in (*query.response, query.answer, query.why)]
            for query in book.queries]
    print(tables.render(["line", "student", "part", "typed", "key", "why"], rows, align="rlllll"))


def main(args: argparse.Namespace) -> int:
    outputs.check([args.csv], [args.answers, args.folder / key.FILE])
    answers = key.read(args.folder)
    book = Gradebook(answers, responses.read(args.answers, answers))
    heading, *rows = book.rows()
    if args.csv:
        spreadsheet.write(args.csv, [heading, *rows])
        print(f"Marked {show.plural(len(rows), 'student')}, and wrote {args.csv}.")
    else:
        print(tables.render(TOTALS, [list(map(shown, row[:len(TOTALS)])) for row in rows]))
    if absent := book.absent():
        names = show.listed(map(shown, absent))
        print("\n" + tables.paragraph(f"No answers from {names}.", "text"))
    if book.queries:
        print_queries(book, args.answers)
    return 0
