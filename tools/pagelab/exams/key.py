"""key.csv, and the folder of papers that holds it."""

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from pagelab.errors import UserError
from pagelab.exams import spreadsheet

FILE = "key.csv"
COLUMNS = ("student", "problem", "part", "answer")
LONGEST_NAME = 200  # bytes
# What a shell, Windows or a path would take for more than a name.
UNSAFE_IN_A_NAME = re.compile(r"(?i)[^\w .,@+=()'-]|^[-. ]|^(?=(?:con|prn|aux|nul|com\d|lpt\d)\b).")


class Label(NamedTuple):
    """Of a part: 2b."""

    problem: int
    part: str

    def __str__(self) -> str:
        return f"{self.problem}{self.part}"


Key = dict[str, dict[Label, str]]  # each student's answers


def label_in(text: str) -> Label | None:
    """2b, Q2 (b) and "Problem 2, part B: faults" begin with the same label."""
    match = re.match(r"(?:q|p|question|problem)?[ .#]*(\d{1,4})(?:\.0+)?[-.,_( ]*(?:part )?\(?"
                     r"([a-z])(?![a-z\d])", text.lower())
    return Label(int(match[1]), match[2]) if match else None


def file_name(student: str) -> str:
    """Different ids have different names, and none of them leads out of its folder."""
    name = UNSAFE_IN_A_NAME.sub(lambda char: "".join(f"%{byte:02X}" for byte in char[0].encode()),
                                student)
    if len(name.encode()) > LONGEST_NAME:
        name = f"{name[:LONGEST_NAME // 8]}~{hashlib.sha256(student.encode()).hexdigest()[:16]}"
    return f"{name}.html"


def write(folder: Path, key: Key) -> None:
    spreadsheet.write(folder / FILE, [COLUMNS, *([student, *label, answer] for student in key
                                                 for label, answer in key[student].items())])


def read(folder: Path) -> Key:
    path = folder / FILE
    if not path.is_file():
        raise UserError(f"{folder} has no {FILE}: give the folder that `pagelab sheet` wrote")
    table = spreadsheet.find_table(spreadsheet.read_text(path), path,
                                   lambda heading: spreadsheet.plain(heading) in COLUMNS)
    columns = [column for name in COLUMNS if table and (column := table.column(name)) is not None]
    if not table or not table.rows or len(columns) < len(COLUMNS):
        raise UserError(f"{path} must have the columns {', '.join(COLUMNS)}, and rows below them")
    key: Key = {}
    for row in table.rows:
        student, problem, part, answer = (row.cells[column] for column in columns)
        label = label_in(f"{problem} {part}")
        if not (student and label and answer) or label in key.setdefault(student, {}):
            raise UserError(f"{path}, line {row.line}: expected a student, a problem's number, a "
                            "part's letter and an answer, with one row for each part")
        key[student][label] = answer
    return key


def check_nothing_is_lost(folder: Path, new: Mapping[str, Mapping[Label, str]]) -> None:
    """Papers that are in the folder may have been handed out, so they must come out the same."""
    if (folder / FILE).exists():
        for student, answers in read(folder).items():
            if answers != new.get(student):
                why = "has other answers" if student in new else "is not on this roster"
                raise UserError(f"{folder} holds other papers: in its {FILE}, {student} {why}. "
                                "Name a new folder, or remove that one")
