"""`pagelab sheet`: rosters, what a sheet shows and hides, and the folder that is written."""

import csv
import html
import re
import shlex
import subprocess

import pytest
from host import environment, make

from pagelab import cli
from pagelab.build import FOLDER_NAME
from pagelab.errors import UserError
from pagelab.exams import dice, key, roster
from pagelab.solve import KINDS

EVERYTHING = ",".join([*KINDS, "replay:clock", "replay:ws"])
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz 1 (1234)
,,,,,Manual Posting
    Points Possible,,,,,10.00
"Öne, A",901,s001,login1,Monday,
"Two, B",902,s002,login2,Monday,
"Two, B",902,s002,login2,Friday,
"Student, Test",999,,5c1f0e,Monday,
"""
MOODLE = '\ufeff"First name",Surname,"ID number","Email address"\nA,Öne,s001,a@x\nB,Two,{},b@x\n'


@pytest.fixture(autouse=True)
def quick_secrets(monkeypatch):
    monkeypatch.setattr(dice, "ROUNDS", 1)


@pytest.fixture
def sheet(tmp_path):
    def sheet(ids="s001\ns002\n", problems=EVERYTHING, secret="a long enough secret", output="out"):
        (tmp_path / "roster").write_text(ids)
        assert cli.dispatch(["sheet", "--problems", problems, f"--roster={tmp_path}/roster",
                             f"--secret={secret}", f"--output={tmp_path / output}"]) == 0
        return tmp_path / output

    return sheet


def contents(folder):
    return {str(path.relative_to(folder)): path.read_text() for path in folder.rglob("*.*")}


@pytest.mark.parametrize("data, ids", [
    (b"s001\r\n\r\n s002 \r\n", ["s001", "s002"]),
    (b"ID\r007\r008", ["007", "008"]),
    (b'name\nOne, A\n"Two, B"\n', ["One, A", "Two, B"]),
    (CANVAS.encode(), ["s001", "s002"]),
    (CANVAS.replace("s001", "").encode(), ["901", "902"]),
    (MOODLE.format("s002").encode(), ["s001", "s002"]),
    (MOODLE.format("").encode(), ["a@x", "b@x"]),
    ("sep=;\nOS 2\n\nName;Student_ID\nÖne, A;s001\n;\n".encode("cp1252"), ["s001"]),
    ('Name\tID\nÖne\t="007"\n'.encode("utf-16"), ["007"]),
    ("Given name,Surname\nA,Öne\n".encode(), ["A Öne"]),
])
def test_rosters_as_they_are_saved(tmp_path, data, ids):
    (tmp_path / "roster").write_bytes(data)
    assert [student.id for student in roster.read(tmp_path / "roster")] == ids


@pytest.mark.parametrize("text, encoding, name", [(CANVAS, "cp1252", "Öne, A"),
                                                  (MOODLE, "utf-16-le", "A Öne")])
def test_a_roster_gives_the_name_too(tmp_path, text, encoding, name):
    (tmp_path / "roster").write_bytes(text.format("s002").encode(encoding))
    assert roster.read(tmp_path / "roster")[0] == (name, "s001")


@pytest.mark.parametrize("data, cause", [
    (b"", "lists no students"),
    (b"s001\nS001\n", "lines 1 and 2 have the same id"),
    (b"id,name\n1,A\n1,B\n", "same id"),
    (b"id,name\n1,A\n,B\n", "line 3 has nothing under 'id'"),
    (b"name,id\nOne, A,1\n", "line 2 has more cells"),
    (b'id,name\n1,"A\n2,B\n', "line 2: a cell that begins with a quote"),
    (b"s001,A\ns002,B\n", "--id-column"),
    (b"id\n2.02401E+11\n", "rounded"),
    (b"s001\ns\x1b002\n", "line 2 has the control character 0x1b"),
    (b"PK\3\4", "save its table as CSV"),
])
def test_a_roster_that_could_be_misread_is_refused(tmp_path, data, cause):
    (tmp_path / "roster").write_bytes(data)
    with pytest.raises(UserError, match=cause):
        roster.read(tmp_path / "roster")


def test_a_heading_in_another_language_can_be_named(tmp_path):
    (tmp_path / "roster").write_text("Gruppe;Matrikelnummer\nA;123\n")
    assert [each.id for each in roster.read(tmp_path / "roster", "matrikelnummer")] == ["123"]


def test_a_paper_depends_on_the_secret_and_the_id_alone(sheet):
    first = contents(sheet())
    assert set(first) == {"key.csv", *(f"{folder}/s00{n}.html" for folder in ("sheets", "keys")
                                       for n in (1, 2))}
    assert contents(sheet(output="again")) == first
    late = contents(sheet("s003\ns002\ns001\n"))
    assert all(late[name] == first[name] for name in first if name != "key.csv")
    answers, other = key.read(sheet("s003\ns002\ns001\n")), key.read(sheet(secret="b", output="b"))
    for theirs in (answers["s002"], other["s001"]):
        assert sum(answers["s001"][part] != theirs[part] for part in theirs) > len(theirs) / 2
    assert not any("long enough" in text for text in first.values())


def test_a_problem_that_is_listed_twice_has_other_numbers(sheet):
    answers = key.read(sheet(problems="walk,walk"))["s001"]
    assert answers[1, "e"] != answers[2, "e"]


def test_a_sheet_holds_no_answer_and_no_way_to_get_one(sheet):
    folder = sheet()
    page, marked = ((folder / name / "s001.html").read_text().partition("<body>")[2]
                    for name in ("sheets", "keys"))
    assert not re.search(r"pagelab|--|solve|Answer:|Convention|seed|secret|<script", page, re.I)
    boxes = [re.findall(r'class="box">(.*?)<', text) for text in (page, marked)]
    assert set(boxes[0]) == {""}
    assert boxes[1] == list(key.read(folder)["s001"].values())


def test_the_commands_on_a_key_give_its_answers(sheet, pagelab):
    folder = sheet(problems="access-time,replay:enhanced-clock")
    commands = re.findall("<code>pagelab (.*?)<", (folder / "keys/s001.html").read_text())
    first, *_, last = (shlex.split(html.unescape(command)) for command in commands)
    answers = key.read(folder)["s001"]
    assert f"is {answers[1, 'a']}." in pagelab(*first).stdout
    assert re.search(rf"^faults +{answers[2, 'a']}$", pagelab(*last, "--engine=host").stdout, re.M)


def test_a_name_stays_text(sheet, tmp_path):
    ids = ["../../up", "<script>alert(1)</script>", "=1+1", "@a", "-rf", "a/b", "a%2Fb", "NUL", ".",
           'say "x"', "李" * 100, "李" * 101, r"\input{x}&$"]
    folder = sheet("".join(f"{each}\n" for each in ids), problems="array", output="a/b/out")
    written = [path.parent for path in sorted(tmp_path.rglob("*.html"))]
    assert written == [folder / "keys"] * len(ids) + [folder / "sheets"] * len(ids)
    for each in ids:
        name = key.file_name(each)
        page = (folder / "sheets" / name).read_text()
        assert f"<bdi>{html.escape(each)}</bdi>" in page and "<script" not in page
        assert not re.search(r'^[-.]|^NUL|[<>:"/\\|?*$&]', name)
    assert not any(row[0][0] in "=+-@" for row in csv.reader((folder / "key.csv").open()))
    assert list(key.read(folder)) == ids


@pytest.mark.parametrize("change, cause", [
    ({"secret": "another secret"}, "s001 has other answers"),
    ({"ids": "s002\n"}, "s001 is not on this roster"),
    ({"secret": " "}, "--secret is empty"),
    ({"problems": "geometri"}, "the problems are access-time"),
    ({"problems": "replay:random"}, "random"),
    ({"output": "roster"}, "not a folder"),
])
def test_a_mistake_leaves_the_papers_as_they_were(sheet, change, cause):
    before = contents(folder := sheet(problems="walk"))
    with pytest.raises(UserError, match=cause):
        sheet(**{"problems": "walk", **change})
    assert contents(folder) == before


@pytest.mark.exams
def test_an_installed_copy_solves_sets_and_marks(tmp_path):
    done = make("install", f"PREFIX={tmp_path}", f"BUILD={FOLDER_NAME}")
    assert done.returncode == 0, done.stderr

    def launch(words):
        return subprocess.check_output([tmp_path / "bin/pagelab", *words.split()], cwd=tmp_path,
                                       env=environment(), text=True)

    (tmp_path / "roster").write_text("s001\n")
    assert "64 colours" in launch("solve colours --cache 2M --ways 8 --page-size 4K")
    launch(f"sheet --problems {EVERYTHING} --roster roster --secret a-long-secret --output out")
    assert launch("mark out out/key.csv").split()[-4:] == ["s001", "49", "49", "0"]
