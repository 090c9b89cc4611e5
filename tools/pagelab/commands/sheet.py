"""Set a paper: a printable sheet and a key for each student, with different numbers.

It writes sheets/ID.html, keys/ID.html and key.csv, which `pagelab mark` reads. The same secret and
id give the same questions, so keep the secret, and make it too long to guess.

example: pagelab sheet --problems geometry,translate,replay:clock --roster roster.csv \\
             --secret "seven herons on a wet roof" --output quiz-1
"""

import argparse
import os
import sys
from pathlib import Path

from pagelab import engines, outputs
from pagelab.errors import UserError
from pagelab.exams import key, pages, paper, roster
from pagelab.solve import KINDS, show

SHORT_SECRET = 12  # characters


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--problems", required=True, metavar="LIST",
        help=f"any of {', '.join(KINDS)} and replay:POLICY")
    add("--roster", type=Path, required=True, metavar="FILE",
        help="one id on each line, or a CSV file with a heading")
    add("--secret", required=True, metavar="TEXT")
    add("--output", type=Path, required=True, metavar="FOLDER")
    add("--title", default="Virtual memory", metavar="TEXT", help="at the top of each sheet")
    add("--id-column", metavar="HEADING", help="the roster's column of ids, if not the usual one")


def main(args: argparse.Namespace) -> int:
    if not args.secret.strip():
        raise UserError("--secret is empty, so anyone could make the key")
    if args.output.exists() and not args.output.is_dir():
        raise UserError(f"cannot write to {args.output}: it is not a folder")
    problems = paper.problems_in(args.problems)
    students = roster.read(args.roster, args.id_column)
    try:
        papers = paper.papers_of([student.id for student in students], problems, args.secret)
    except engines.EngineFailed as failure:
        return failure.status
    answers = {student: {key.Label(number, part.letter): part.answer
                         for number, question in enumerate(questions, 1) for part in question.parts}
               for student, questions in papers.items()}
    key.check_nothing_is_lost(args.output, answers)
    args.output.mkdir(parents=True, exist_ok=True)
    outputs.check([args.output / key.FILE], [args.roster])
    title = os.fsencode(args.title).decode(errors="replace")
    for name, is_key in (("sheets", False), ("keys", True)):
        (args.output / name).mkdir(exist_ok=True)
        for student in students:
            page = pages.render(title, student, papers[student.id], is_key)
            (args.output / name / key.file_name(student.id)).write_text(page, encoding="utf-8")
    key.write(args.output, answers)
    if len(args.secret) < SHORT_SECRET:
        print("pagelab: a student could find so short a secret by trying; several words are safer",
              file=sys.stderr)
    print(f"Wrote {show.plural(len(students), 'paper')} of {len(answers[students[0].id])} marks. "
          f"Hand out {args.output / 'sheets'}, and keep keys/ and {key.FILE} to yourself.")
    return 0
