"""Slips on the command line: none may cost a file, or give an answer to another question."""

import pytest
from host import make

from pagelab.build import FOLDER_NAME

REPLAY = ["replay", "--policy=lru", "--frames=2"]
SWEEP = ["sweep", "--policy=lru", "--frames=2"]
KEPT = "1\n2\n1\n"


@pytest.mark.parametrize("words, status, complaint", [
    (["run", "--stats", "kept.svg", "cat"], 125, "an input"),
    (["run", "--stats", "-", "echo"], 125, "/dev/stdout"),
    ([*REPLAY, "--html", "kept.svg", "--trace", "kept.svg"], 2, "an input"),
    ([*REPLAY, "--html", "kept.svg", "--trace", "-"], 2, "an input"),
    ([*REPLAY, "--html", "kept.svg", "--stats", "./kept.svg", "1 2"], 2, "twice"),
    ([*SWEEP, "--plot", "kept.svg", "-"], 2, "an input"),
    ([*SWEEP, "--csv", "out.csv", "a", "b"], 2, "--csv > out.csv"),
    ([*REPLAY, "--json", "out.json", "--trace", "kept.svg"], 2, "--json > out.json"),
    (["run", "frames=64", "--", "echo"], 127, "-o frames=64"),
    (["run", "loop pages=10"], 127, "separate words"),
    (["run", *REPLAY, "--html", "page.html", "a"], 2, "no option '--html'"),
])
def test_refused_before_anything_is_written(pagelab, tmp_path, words, status, complaint):
    kept = tmp_path / "kept.svg"
    kept.write_text(KEPT)
    with kept.open() as stdin:
        done = pagelab(*words, cwd=tmp_path, stdin=stdin)
    assert (done.returncode, done.stdout) == (status, "")
    assert complaint in done.stderr
    assert list(tmp_path.iterdir()) == [kept] and kept.read_text() == KEPT


def test_several_options_in_one_flag(pagelab):
    done = pagelab("run", "-o", "frames=77 policy=nth-chance:n=3", "set")
    assert "frames=77" in done.stdout and "policy=nth-chance:n=3" in done.stdout


def test_a_program_hidden_by_a_built_in_is_pointed_out(pagelab, tmp_path):
    (tmp_path / "echo").touch(0o755)
    done = pagelab("run", "echo", "hello", cwd=tmp_path)
    assert done.stdout == "hello\n" and "give ./echo" in done.stderr


@pytest.mark.parametrize("words, complaint", [
    (["OPTS=policy=clock seed=2", "frames=512"], "frames=512 means nothing to make"),
    (["OPTS=policy=clock seed=2"], "it is a folder"),
])
def test_slips_with_make(tmp_path, words, complaint):
    done = make("iso", f"BUILD={FOLDER_NAME}", f"ISO={tmp_path}", *words)
    assert done.returncode != 0 and complaint in done.stderr
