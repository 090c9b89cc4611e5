"""Runs the commands of docs/labs/, and checks the outcomes that the questions depend on."""

import json
import re
import shlex
import subprocess

import pytest
from host import environment
from test_gdb import PROMPT, make_gdb  # noqa: F401 (a fixture)
from variations import AS_WRITTEN, each_variation, slow

from pagelab import build
from pagelab.build import ROOT

LABS, SOLUTIONS = ROOT / "docs/labs", ROOT / "instructors/solutions"


def scaled(text, before, variation):
    """Scales each number that comes after the pattern `before`."""
    return re.sub(rf"({before})(\d+)", lambda m: m[1] + str(round(int(m[2]) * variation.scale)),
                  text)


def commands(number, variation, language="sh"):
    """A lab's commands, with the sizes and seeds of its programs and random strings changed."""
    page, = LABS.glob(f"{number}-*.md")
    text = "".join(re.findall(f"```{language}\n(.*?)```", page.read_text(), re.S))
    if variation != AS_WRITTEN:
        text = scaled(text, "pages=|--random |--pages ", variation)
        text = re.sub(r"pages=\d+", rf"\g<0> seed={variation.seed}", text)
        text = re.sub(r"--seed \d+", f"--seed {variation.seed}", text)
    return text.splitlines()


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
def desk(tmp_path, variation):
    """It looks enough like the top of a checkout, and takes what the commands write."""
    (tmp_path / "pagelab").symlink_to(ROOT / "pagelab")
    (tmp_path / "docs/labs").mkdir(parents=True)
    for source in LABS.glob("*.c"):
        text = scaled(source.read_text(), "#define (?:SALES|CUSTOMERS|ROWS) +", variation)
        text = text.replace("random = 1;", f"random = {variation.seed};")
        (tmp_path / "docs/labs" / source.name).write_text(text)
    return tmp_path


def victims_if_the_program_stood_still(frames):
    """Question 5's easy answer: clock's next three victims, from the bits in GDB's table alone."""
    bits = [int(bit) for bit in re.findall(r"active +([01])", frames)]
    hand, victims = int(re.search(r"hand -> +(\d+)", frames)[1]), []
    while len(victims) < 3:
        victims += [] if bits[hand] else [hand]
        bits[hand] ^= 1
        hand = (hand + 1) % len(bits)
    return victims


@each_variation
def test_step_a_fault(variation, desk, make_gdb):  # noqa: F811
    narration, = follow(commands(1, variation), desk)
    address = int(re.search(r"page at (\w+)", narration)[1], 16)
    assert f"writes {address:#010x}: filled with zeros" in narration
    slow = [how for how, us in re.findall(r": ([^:]*), (\d+) us", narration) if int(us) >= 100]
    assert slow in (["read from its file"], ["read from its file"] * 2)  # code of one page, or two

    start, *steps = commands(1, variation, "console")
    gdb = make_gdb(*shlex.split(start.removeprefix("$ make gdb")))
    answers = [(step, gdb(step.removeprefix(PROMPT))) for step in steps]
    new, out, arrived, present = (text for step, text in answers if "pte" in step)
    assert "never touched" in new and "in swap block" in out
    assert "not present" in arrived and "clean" in present
    block, old, filled = (text.split(":")[1] for step, text in answers if "x/4wx" in step)
    assert old != block == filled
    before, first, after, *later = (text for step, text in answers if "frames" in step)
    taken = [int(re.search(r"(\d+)  reading", text)[1]) for text in (first, *later)]
    assert f"in frame {taken[0]}" in present
    assert re.search(rf" {taken[0]}  active .* 0x40014000", after)
    if variation == AS_WRITTEN:
        assert taken != victims_if_the_program_stood_still(before)
    assert "mapping_install (" in dict(answers)[PROMPT + "advance mapping_install"]


@each_variation
def test_predict_then_replay(variation, desk):
    lines = commands(2, variation)
    quiz, answers, _, clock, enhanced, sweep = follow(lines, desk)
    assert " F " not in quiz and (desk / "clock.html").exists()
    *others, opt = map(int, re.findall(r"^faults +(\d+)", answers, re.M))
    assert len(set(others)) == 3 and min(others) > opt
    string = quiz.splitlines()[1]
    assert string == answers.splitlines()[1]
    if variation == AS_WRITTEN:
        key = (ROOT / "instructors/keys/2-predict-then-replay.md").read_text()
        assert string in key and lines[2].endswith(string)
        assert [*map(int, re.findall(r"\| (\d+) \|", key))] == [*others, opt]
    assert "time 4, page a is written back and leaves" in clock
    assert "time 4, page b leaves" in enhanced
    assert table(sweep)[4][0] > table(sweep)[3][0]


@slow
@each_variation
def test_working_set(variation, desk):
    """The knee lies just above the customers' pages, so the frames are scaled with those."""
    lines = [scaled(line, "-o frames=", variation) for line in commands(4, variation)]
    _, _, sweep, windows, *_ = follow(lines, desk)
    lru = {frames: row[0] for frames, row in table(sweep).items()}
    customers, knee = 64 * variation.scale, min(n for n in lru if lru[n] < 1.1 * lru[256])
    assert customers < knee < customers + 20 and lru[knee - 24] > 2 * lru[knee]
    assert lru[448] < 0.7 * lru[256]
    for ws_faults, ws_frames, vmin_faults, vmin_frames in (found := re.findall(
            r"^ *\d+ +(\d+) \(([\d.]+)\) +(\d+) \(([\d.]+)\)$", windows, re.M)):
        assert ws_faults == vmin_faults and float(vmin_frames) < float(ws_frames)
    assert len(found) == 7
    small, enough, ample = (stats(desk, frames)["elapsed_ns"] for frames in (56, 96, 256))
    assert small > 1.5 * ample > enough and (desk / "tally.png").exists()


@slow
@each_variation
def test_thrashing(variation, desk):
    load, *lines = commands(5, variation)
    lines += scaled("./pagelab run -o frames=256 -- $LOAD procs=1 pages=600 nap=0",
                    "pages=", variation).splitlines()  # an answer to question 7
    outputs = follow([f"{load}; {line}" for line in lines], desk)
    alone, few, crowd, more, policy, local, device, memory, control, hogs, giant = (
        int(re.search(r"(\d+) references a second", text)[1]) for text in outputs)
    assert 2.5 * alone < few < memory < 1.5 * few and few > 10 * crowd > 10 * more
    ms, faults = map(int, re.search(r"in (\d+) ms.*?(\d+) major", outputs[2], re.S).groups())
    assert 0.85 * ms < 0.2 * faults < 1.05 * ms
    assert policy == pytest.approx(crowd, rel=0.25) == local
    assert device == pytest.approx(2 * crowd, rel=0.15)
    assert min(memory, control, hogs) > 8 * crowd > 4 * giant
    fair, unfair = (int(re.search(r"(\d+)% of the mean", text)[1]) for text in outputs[8:10])
    assert fair > 30 and unfair < 10
    off, on = ((desk / f"{name}.json").read_text() for name in ("off", "on"))
    assert "suspended" in on and "suspended" not in off


@each_variation
def test_restructure(variation, desk):
    _, _, checksum, _, _, sweep = follow(commands(6, variation), desk)
    before, best_policy = stats(desk, "transpose")["faults"], table(sweep)[32][-1]
    source = desk / "transpose.c"
    source.write_text(re.sub(r"static void transpose.*?\n}\n",
                             (SOLUTIONS / "transpose.txt").read_text(), source.read_text(),
                             flags=re.S))
    assert follow(commands(6, variation)[:3], desk)[2] == checksum
    assert stats(desk, "transpose")["faults"] < min(before / 4, best_policy)


def test_the_index_lists_every_lab_and_links_lead_somewhere():
    assert all(page.name in (LABS / "README.md").read_text() for page in LABS.glob("[0-9]*.md"))
    for page in LABS.glob("*.md"):
        for link in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text()):
            assert (LABS / link).exists(), (page.name, link)


def test_each_lab_has_a_key_with_an_answer_to_each_question():
    for page in LABS.glob("[0-9]-*.md"):
        key = ROOT / "instructors/keys" / page.name
        asked, answered = (re.findall(r"^\d+\. ", path.read_text(), re.M) for path in (page, key))
        assert asked == answered, page.name
