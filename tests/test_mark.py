"""`pagelab mark`: files of answers, the gradebook, and what is left for a person."""

import csv
import re

import pytest

from pagelab import cli
from pagelab.build import ROOT
from pagelab.errors import UserError
from pagelab.exams import key

SAMPLE = ROOT / "tests/data/version-2/exam"  # as it was released; it is never made again
HEADING = "student,problem,part,answer\n"
KEY = HEADING + ("007,1,a,0x1f\n007,1,b,4 KiB\n007,2,a,1 3 4\n"
                 "'=b,1,a,0x20\n'=b,1,b,8 KiB\n'=b,2,a,2 0 1\n")


@pytest.fixture
def mark(tmp_path, capsys):
    """Gives the gradebook's rows, and what was printed."""
    def mark(answers, encoding="utf-8", grades="grades.csv"):
        (tmp_path / "key.csv").write_text(KEY)
        (tmp_path / "answers.csv").write_bytes(answers.encode(encoding))
        assert cli.dispatch(["mark", str(tmp_path), f"{tmp_path}/answers.csv",
                             f"--csv={tmp_path / grades}"]) == 0
        return (tmp_path / grades).read_text().splitlines(), capsys.readouterr().out

    return mark


@pytest.mark.parametrize("answers, encoding", [
    (HEADING + "007,1,a,1FH\n007,1,b,2048\n007,2,a,1,3,4\n", "utf-8"),
    ("Quiz 1\r\n\r\nAnswer;Part;Problem;Student\r\n31;(A);Q1;7\r\n2K;b);1.0;7\r\n134;a;2;7\r\n",
     "utf-8-sig"),
    ("Student\tQuestion\tResponse\n007\t1a\t31\n007\t1 (b)\t2K\n007\t2a\t1, 3, 4\n", "utf-16"),
    ('Timestamp,Student ID,2a,Q1 (a) address,1b\n9:00,7,"1,3,4",31,2K\n', "cp1252"),
    ('name,id,sis_id,attempt,51: Address?,1.0,52: Size?,1.0,53: Order?,1.0,score\n'
     'A,901,007,1,31,0,2K,0,"1,3,4",0,0\n', "utf-8"),
    ('Last name,First name,Email address,ID number,Response 1,Response 2,Response 3\n'
     'One,A,a@x,007,31,2K,1 3 4\nTwo,B,b@x,=b,-,-,-\nOverall average,,,,,,\n', "utf-8-sig"),
    ("Matrikel;1a;1b;2a\n007;1f;2 K;1 3 4\n", "utf-8"),
    ("id,51: Address?,52: 2 K or not?,53: Order?\n007,31,2K,134\n", "utf-8"),
    ("Username,Response 1,Response 2\n007,part 1: 31; part 2: 2K,1 3 4\n", "utf-8"),
])
def test_answers_as_they_are_saved(mark, answers, encoding):
    rows, said = mark(answers, encoding)
    assert rows == ["student,score,max_score,to_check,1a,1b,2a", "007,2,3,0,1,0,1", "'=b,0,3,0,,,"]
    assert "No answers from =b" in said and "to decide" not in said


def test_all_that_cannot_be_marked_is_listed_with_its_line(mark):
    rows, said = mark(HEADING + "007,1,a,thirty-one\n007,1,b,4K\n007,1,b,8K\n007,3,a,5\n"
                      "nobody,1,a,31\n=b,1,a,32\n=b,1,a,0x20\n=b,1,b,8\n=b,2,a,\x9b2J\n")
    assert rows[1:] == ["007,0,3,3,?,?,", "'=b,1,3,2,1,?,?"]
    listed = [line.split()[:4] for line in said.splitlines() if line[:4].strip().isdigit()]
    assert listed == [["2", "007", "1a", "thirty-one"], ["3", "007", "1b", "4K"],
                      ["4", "007", "1b", "8K"], ["5", "007", "3a", "5"],
                      ["6", "nobody", "1a", "31"], ["9", "=b", "1b", "8"],
                      ["10", "=b", "2a", "?2J"]]


def test_a_row_whose_cells_have_slipped_is_not_marked_wrong(mark):
    rows, said = mark("student,1b,1a,2a\n007,4,096,31,134\n")
    assert rows[1] == "007,0,3,1,,," and "4,096,31" in said


@pytest.mark.parametrize("answers, cause", [
    ("007,1,a,31\n", "needs a heading"),
    (HEADING, "no answers"),
    (HEADING + "s9,1,a,31\n", "the papers' ids, such as 007"),
    (HEADING + '007,1,a,"31\n007,1,b,4K\n', "line 2"),
    ("id,Response 1\n007,31\n", "1 questions, and the paper has 3 parts"),
])
def test_a_file_that_cannot_be_understood_is_refused(mark, answers, cause):
    with pytest.raises(UserError, match=cause):
        mark(answers)


@pytest.mark.parametrize("name", ["key.csv", "answers.csv"])
def test_the_gradebook_never_replaces_an_input(mark, name):
    with pytest.raises(UserError, match="an input"):
        mark(KEY, grades=name)


def test_a_released_key_still_gives_the_same_gradebook(pagelab, tmp_path):
    done = pagelab("mark", SAMPLE, SAMPLE / "answers.csv", "--csv", tmp_path / "grades.csv",
                   env={"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0, done.stderr
    then, now = (list(csv.DictReader((folder / "grades.csv").open(encoding="utf-8")))
                 for folder in (SAMPLE, tmp_path))
    assert [{column: row[column] for column in then[0]} for row in now] == then


def test_a_released_secret_still_gives_the_same_questions(pagelab, tmp_path):
    """The sample's last problem is a replay, which depends on the policy's file as well."""
    (tmp_path / "roster").write_text("s001\n")
    problems = ("geometry,access-time,translate,segments,walk,fit,victim,aging,array,allocation,"
                "colours")
    pagelab("sheet", "--problems", problems, "--roster", tmp_path / "roster",
            "--secret", "the sample's secret", "--output", tmp_path)
    then, now = (key.read(folder)["s001"] for folder in (SAMPLE, tmp_path))
    assert now == {label: answer for label, answer in then.items() if label.problem <= 11}
    then, now = ((folder / "sheets/s001.html").read_text() for folder in (SAMPLE, tmp_path))
    assert numbers_in(then).startswith(numbers_in(now))


def numbers_in(page):
    return " ".join(re.findall(r"\b\d\w*", page.partition("<section>")[2]))
