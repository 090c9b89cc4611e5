"""Runs the commands of docs/labs/, and checks the outcomes that the questions depend on."""

import json
import re
import shlex
import shutil
import subprocess

import pytest
from host import environment
from test_gdb import PROMPT, make_gdb  # noqa: F401 (a fixture)

from pagelab import build
from pagelab.build import ROOT

LABS, SOLUTIONS = ROOT / "docs/labs", ROOT / "tests/data/labs"


def commands(number, language="sh"):
    page, = LABS.glob(f"{number}-*.md")
    return "".join(re.findall(f"```{language}\n(.*?)```", page.read_text(), re.S)).splitlines()


def follow(lines, folder):
    """What each command printed."""
    outputs = []
    for line in lines:
        line = line.replace(build.LINUX_GCC, " ".join(build.linux_compiler()))
        done = subprocess.run(line, shell=True, cwd=folder, capture_output=True, text=True,
                              stdin=subprocess.DEVNULL, timeout=300,
                              env=environment(PAGELAB_BUILD=build.FOLDER_NAME))
        assert done.returncode == 0, (line, done.stderr)
        outputs.append(done.stdout + done.stderr)
    return outputs


def table(text):
    """A sweep's faults: a list of the columns for each number of frames."""
    rows = re.findall(r"^ *(\d+) +([\d! ]+)$", text, re.M)
    return {int(frames): [*map(int, re.findall(r"\d+", cells))] for frames, cells in rows}


def stats(folder, name):
    return json.loads((folder / f"{name}.json").read_text())


@pytest.fixture
def desk(tmp_path):
    """It looks enough like the top of a checkout, and takes what the commands write."""
    for name in ("pagelab", "docs"):
        (tmp_path / name).symlink_to(ROOT / name)
    return tmp_path


def test_step_a_fault(desk, make_gdb):  # noqa: F811
    narration, = follow(commands(1), desk)
    address = int(re.search(r"page at (\w+)", narration)[1], 16)
    assert f"writes {address:#010x}: filled with zeros" in narration
    slow = [how for how, us in re.findall(r": ([^:]*), (\d+) us", narration) if int(us) >= 100]
    assert slow in (["read from its file"], ["read from its file"] * 2)  # code of one page, or two

    start, *steps = commands(1, "console")
    gdb = make_gdb(*shlex.split(start.removeprefix("$ make gdb")))
    answers = [(step, gdb(step.removeprefix(PROMPT))) for step in steps]
    absent, still_absent, present = (text for step, text in answers if "pte" in step)
    assert "not present" in absent and "not present" in still_absent and "clean" in present
    before, during, after = (text for step, text in answers if "frames" in step)
    frame = re.search(r"in frame (\d+)", present)[1]
    assert "hand ->" in before and re.search(rf" {frame}  reading", during)
    assert re.search(rf" {frame}  active .* 0x40014000", after)
    assert "mapping_install (" in dict(answers)[PROMPT + "advance mapping_install"]


def test_predict_then_replay(desk):
    quiz, fifo, lru, opt, _, clock, enhanced, sweep = follow(commands(2), desk)
    assert " F " not in quiz and (desk / "clock.html").exists()
    fifo, lru, opt = (int(re.search(r"^faults +(\d+)", each, re.M)[1]) for each in (fifo, lru, opt))
    assert fifo > lru > opt
    assert "time 4, page a is written back and leaves" in clock
    assert "time 4, page b leaves" in enhanced
    assert table(sweep)[4][0] > table(sweep)[3][0]


def test_beat_clock(tmp_path):
    build.ensure("kernel.elf", "programs.tar", "engine")
    copy = tmp_path / "pagelab"
    unwanted = (".git", "tests", "debian", "mypy", "sanitized", "*.iso", "__pycache__")
    shutil.copytree(ROOT, copy, symlinks=True, ignore=shutil.ignore_patterns(*unwanted))
    (copy / "mm/policy/mine.c").unlink(missing_ok=True)

    def meets_the_goal(outputs):
        ratios = [mine / clock for text in outputs if "Faults in" in text
                  for mine, clock, _ in table(text).values()]
        return [ratio <= goal for ratio, goal in zip(ratios, (0.9, 0.9, 1.1), strict=True)]

    assert meets_the_goal(follow(commands(3)[:-2], copy))[:2] == [False, False]
    shutil.copyfile(SOLUTIONS / "mine.c", copy / "mm/policy/mine.c")
    outputs = follow(commands(3)[3:], copy)
    assert all(meets_the_goal(outputs)) and all("data ok" in text for text in outputs[-2:])


def test_working_set(desk):
    lru = {frames: row[0] for frames, row in table(follow(commands(4), desk)[2]).items()}
    assert lru[56] > 3 * lru[80] and lru[80] < 1.05 * lru[256] and lru[448] < 0.7 * lru[256]
    small, enough, ample = (stats(desk, frames)["elapsed_ns"] for frames in (56, 96, 256))
    assert small > 1.5 * ample > enough and (desk / "tally.png").exists()


def test_thrashing(desk):
    times = [float(re.search(r"data ok, elapsed ([\d.]+)", text)[1])
             for text in follow(commands(5), desk)]
    alone, crowd, policy, local, device, memory, control = times
    assert min(crowd, policy, local, device) > 5 * 4 * alone
    assert max(memory, control) < crowd / 5 and device < crowd
    off, on = ((desk / f"{name}.json").read_text() for name in ("off", "on"))
    assert "suspended" in on and "suspended" not in off


def test_restructure(desk):
    _, _, checksum, _, _, sweep = follow(commands(6), desk)
    before, best_policy = stats(desk, "transpose")["faults"], table(sweep)[32][-1]
    source = desk / "transpose.c"
    source.write_text(re.sub(r"static void transpose.*?\n}\n",
                             (SOLUTIONS / "transpose.txt").read_text(), source.read_text(),
                             flags=re.S))
    assert follow(commands(6)[:3], desk)[2] == checksum
    assert stats(desk, "transpose")["faults"] < min(before / 4, best_policy)


def test_the_index_lists_every_lab_and_links_lead_somewhere():
    assert all(page.name in (LABS / "README.md").read_text() for page in LABS.glob("[0-9]*.md"))
    for page in LABS.glob("*.md"):
        for link in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text()):
            assert (LABS / link).exists(), (page.name, link)
