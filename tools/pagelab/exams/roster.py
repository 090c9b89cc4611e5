"""Who the students are: a list of ids, or a table from a course site or a spreadsheet."""

import re
from pathlib import Path
from typing import NamedTuple

from pagelab.errors import UserError
from pagelab.exams import spreadsheet
from pagelab.exams.spreadsheet import Row, Spreadsheet, plain

# Headings, the best first. Canvas has names under Student, but it also has ID.
IDS = ("studentid studentnumber studentno sisuserid sisid sid idnumber rollnumber rollno id userid "
       "student netid sisloginid loginid login username emailaddress email").split()
NAMES = "name fullname studentname student".split()
FIRST_NAMES, LAST_NAMES = ("firstname", "givenname"), ("lastname", "surname", "familyname")
NOT_STUDENTS = {"pointspossible", "studenttest", "teststudent", "overallaverage", "total"}
WHOLE_NAME = "First name and Last name"


class Student(NamedTuple):
    name: str
    id: str


def is_about_people(heading: str) -> bool:
    return plain(heading) in (*IDS, *NAMES, *FIRST_NAMES, *LAST_NAMES)


def is_a_student(row: Row) -> bool:
    """Course sites add rows of their own."""
    return NOT_STUDENTS.isdisjoint(map(plain, row.cells))


def columns_named(table: Spreadsheet, names: list[str]) -> dict[str, list[str]]:
    found = [column for name in names if (column := table.column(name)) is not None]
    return {table.heading[column]: [row.cells[column] for row in table.rows] for column in found}


def name_columns(table: Spreadsheet) -> dict[str, list[str]]:
    first, last = table.column(*FIRST_NAMES), table.column(*LAST_NAMES)
    if first is None or last is None:
        return columns_named(table, NAMES)
    return {WHOLE_NAME: [f"{row.cells[first]} {row.cells[last]}".strip() for row in table.rows],
            **columns_named(table, NAMES)}


def from_lines(text: str, path: Path) -> list[tuple[int, Student]]:
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)
             if line.strip() and not line.startswith("#")]
    if 2 * sum(bool(re.search(r"[,;\t]\S", line)) for _, line in lines) > len(lines):
        raise UserError(f"{path} has several columns, and no heading such as student, id or email: "
                        "add one, or give --id-column HEADING")
    ids = [(number, re.sub(r'^"(.*)"$', r"\1", line.rstrip(",;"))) for number, line in lines]
    return [(number, Student("", spreadsheet.tidy(text))) for number, text in ids if text]


def students_only(table: Spreadsheet, path: Path) -> Spreadsheet:
    if len(table.heading) == 1:  # then a comma is part of a name
        table = table._replace(rows=[Row(line, [f"{table.delimiter} ".join(filter(None, cells))])
                                     for line, cells in table.rows])
    for row in table.rows:
        if any(row.cells[len(table.heading):]):
            raise UserError(f"{path}, line {row.line} has more cells than the heading: put a name "
                            f"with '{table.delimiter}' in it between quotes")
    # Canvas has a row that says of each assignment how its grades are posted.
    kept = [row for row in table.rows if is_a_student(row)
            and not all(cell in ("", "Muted", "Manual Posting") for cell in row.cells)]
    if skipped := sorted({row.line for row in table.rows} - {row.line for row in kept}):
        spreadsheet.note(path, f"no student on line {', '.join(map(str, skipped))}")
    return table._replace(rows=kept)


def from_table(table: Spreadsheet, path: Path, id_column: str | None) -> list[tuple[int, Student]]:
    if not table.rows:
        return []
    names = name_columns(table)
    ids = columns_named(table, [plain(id_column)] if id_column else IDS)
    ids = {heading: cells for heading, cells in ids.items() if any(cells)}
    if not ids and (id_column or not names):
        raise UserError(f"{path} has no ids under '{id_column or 'student'}'; its headings are "
                        f"{', '.join(table.heading)}. Give --id-column HEADING")
    ids = ids or names
    best, *others = ids
    usable = [best, *(heading for heading in others if heading not in names)]
    heading = next((heading for heading in usable if all(ids[heading])), best)
    if "" in ids[heading]:
        raise UserError(f"{path}, line {table.rows[ids[heading].index('')].line} has nothing under "
                        f"'{heading}': fill it in, or give --id-column HEADING")
    if len(table.heading) > 1 and plain(heading) not in ("student", plain(id_column or "")):
        spreadsheet.note(path, f"the ids are under '{heading}'; for others, give --id-column")
    shown = next(iter(names.values()), ids[heading])
    return [(row.line, Student(*cells)) for row, *cells in zip(table.rows, shown, ids[heading])]


def read(path: Path, id_column: str | None = None) -> list[Student]:
    def is_known(heading: str) -> bool:
        return is_about_people(heading) or plain(heading) == plain(id_column or "id")

    text = spreadsheet.read_text(path)
    table = spreadsheet.find_table(text, path, is_known)
    if id_column and not table:
        raise UserError(f"{path} has no heading '{id_column}'")
    listed = (from_table(students_only(table, path), path, id_column) if table else
              from_lines(text, path))
    if not listed:
        raise UserError(f"{path} lists no students")
    seen: dict[str, tuple[int, Student]] = {}
    for line, student in listed:
        if re.fullmatch(r"\d[.,]\d+E\+\d+", student.id):
            raise UserError(f"{path}, line {line}: a spreadsheet has rounded an id to "
                            f"{student.id}; format the column as text, and save it again")
        first_line, first = seen.setdefault(student.id.casefold(), (line, student))
        # With the same id and the same name, it is one student in two sections.
        if first_line != line and (first != student or student.name in ("", student.id)):
            raise UserError(f"{path}: lines {first_line} and {line} have the same id, {student.id}")
    return [student for _, student in seen.values()]
