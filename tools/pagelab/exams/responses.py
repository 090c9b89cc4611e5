"""What the students answered: a row for each answer, or a row for each student."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pagelab.errors import UserError
from pagelab.exams import roster, spreadsheet
from pagelab.exams.key import COLUMNS, Key, Label, label_in
from pagelab.exams.spreadsheet import Row, Spreadsheet, plain

PROBLEM, PART, ANSWER = ("problem", "question"), ("part",), ("answer", "response")
CANVAS_QUESTION = re.compile(r"\d+: *")  # its id, before its text
MOODLE_RESPONSE = re.compile(r"response *\d+$", re.I)
MOODLE_PART = re.compile(r"(?:^|; )part \d+:")


class Response(NamedTuple):
    line: int
    student: str  # as the key has it, if it does
    part: Label | str  # text, if it names no part
    typed: str


Layout = Callable[[Row], Iterator[tuple[Label | str, str]]]  # the parts that a row answers


def label_of_heading(heading: str) -> Label | None:
    return label_in(heading) or label_in(CANVAS_QUESTION.sub("", heading, count=1))


def is_known(heading: str) -> bool:
    return (roster.is_about_people(heading) or plain(heading) in (*PROBLEM, *PART, *ANSWER)
            or bool(MOODLE_RESPONSE.match(heading) or label_of_heading(heading)))


def one_answer_in_a_row(table: Spreadsheet) -> Layout | None:
    problem, part, answer = (table.column(*names) for names in (PROBLEM, PART, ANSWER))
    if problem is None or answer is None:
        return None
    named = [problem] if part is None else [problem, part]
    # A list that was typed without quotes has spilled into the cells after the last heading.
    cells = slice(answer, answer + 1 if any(table.heading[answer + 1:]) else None)

    def layout(row: Row) -> Iterator[tuple[Label | str, str]]:
        name = " ".join(row.cells[column] for column in named)
        yield label_in(name) or name, table.delimiter.join(filter(None, row.cells[cells]))

    return layout


def one_student_in_a_row(table: Spreadsheet, labels: Sequence[Label], path: Path) -> Layout | None:
    """A column holds the part that its heading names, or else the quiz has the paper's order."""
    holds = {column: [label] for column, heading in enumerate(table.heading)
             if (label := label_of_heading(heading))}
    quiz = [column for column, heading in enumerate(table.heading)
            if CANVAS_QUESTION.match(heading) or MOODLE_RESPONSE.match(heading)]
    problems = list(dict.fromkeys(label.problem for label in labels))
    if quiz and not any(label in labels for [label] in holds.values()):
        if len(quiz) == len(labels):
            holds = {column: [label] for column, label in zip(quiz, labels)}
        elif len(quiz) == len(problems):
            holds = {column: [label for label in labels if label.problem == problem]
                     for column, problem in zip(quiz, problems)}
        else:
            raise UserError(f"{path} has {len(quiz)} questions, and the paper has {len(labels)} "
                            f"parts in {len(problems)} problems: head each column like 1a")
        spreadsheet.note(path, f"its {len(quiz)} questions are taken to be in the paper's order")
    if absent := holds and [label for label in labels if label not in sum(holds.values(), [])]:
        spreadsheet.note(path, f"no column has part {', '.join(map(str, absent))}")

    def layout(row: Row) -> Iterator[tuple[Label | str, str]]:
        for column, parts in holds.items():
            pieces = MOODLE_PART.split(row.cells[column])[1:] or [row.cells[column]]
            if len(pieces) == len(parts):
                yield from zip(parts, map(str.strip, pieces))
            else:
                yield table.heading[column], row.cells[column]

    return layout if holds else None


def likeness(student: str) -> str:
    """What is left of an id when it has been typed again, or has been through a spreadsheet."""
    return re.sub(r"^'?0*(\d+)(?:\.0+)?$", r"\1", student.casefold())


def students_of(table: Spreadsheet, key: Key, path: Path) -> list[str]:
    """For each row. They come from the column in which the most are on the key."""
    alike = defaultdict(list)
    for student in key:
        alike[likeness(student)].append(student)

    def identify(text: str) -> str:
        matches = alike.get(likeness(text), [])
        return matches[0] if len(matches) == 1 else text

    def on_key(heading: str) -> int:
        return len(key.keys() & set(map(identify, columns[heading])))

    columns = {**roster.columns_named(table, roster.IDS), **roster.name_columns(table)}
    if not any(map(on_key, columns)):
        columns = roster.columns_named(table, [plain(heading) for heading in table.heading
                                               if not is_known(heading)])
    if not any(map(on_key, columns)):
        raise UserError(f"no column of {path} has the papers' ids, such as {next(iter(key))}")
    heading = max(columns, key=on_key)
    if plain(heading) != "student":
        spreadsheet.note(path, f"the ids are under '{heading}'")
    return list(map(identify, columns[heading]))


def read(path: Path, key: Key) -> list[Response]:
    table = spreadsheet.find_table(spreadsheet.read_text(path), path, is_known)
    labels = list(dict.fromkeys(label for answers in key.values() for label in answers))
    layout = table and (one_answer_in_a_row(table) or one_student_in_a_row(table, labels, path))
    if not table or not layout:
        raise UserError(f"{path} needs a heading: {','.join(COLUMNS)}, or else student and a "
                        "column for each part, such as 1a")
    if not table.rows:
        raise UserError(f"{path} has no answers below its heading")
    responses = []
    for row, student in zip(table.rows, students_of(table, key, path)):
        if any(row.cells[len(table.heading):]) and plain(table.heading[-1]) not in ANSWER:
            # A comma outside quotes has moved cells into other parts' columns.
            responses.append(Response(row.line, student, "more cells than headings",
                                      table.delimiter.join(row.cells)))
        elif student in key or roster.is_a_student(row):
            responses += [Response(row.line, student, *answer) for answer in layout(row)]
    return responses
