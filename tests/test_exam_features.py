"""What exams ask of a replay: named frames, kinds of TLB, frames for each process, and formats."""

import json
import random
import re
import shutil
import subprocess

import pytest
from replays import BELADY, assert_refused, engine, mixed_string, replay, row, text

ODD_NAMES = "a_b x&y off% p^2 $v q[1] é 页 a~b <b> a--b a_b".split()


def test_replacements_leave_out_the_faults_that_fill_frames():
    assert row(text("--policy=fifo", "--frames=3", BELADY), "replacements") == ["6"]
    for spec, frames in (("lru", 4), ("clock", 20), ("ws:window=3", None)):
        result = replay(spec, frames, "--steps", "--warmup=1 2", mixed_string(1))
        assert result["replacements"] == sum(len(step["evicted"]) for step in result["steps"])


def test_named_frames_give_the_physical_addresses():
    words = ["--frame-numbers=7,3", "--page-size=100", "--explain", "104 432 101 612"]
    output = text("--policy=lru", *words)
    assert row(output, "frame 7") == ["1*", "1", "1", "1"]
    assert row(output, "physical") == ["704", "332", "701", "312"]
    assert "page 4 leaves frame 3 to page 6" in output
    assert [step["frame"] for step in replay("lru", 2, *words)["steps"]] == [7, 3, 7, 3]
    output = text("--policy=lru", "--frame-numbers=101H,0x254", "--page-size=4K", "2362H 1565H")
    assert row(output, "physical") == ["0x101362", "0x254565"] and row(output, "frame 0x254")


@pytest.mark.parametrize("policy", ["lru", "fifo"])
@pytest.mark.parametrize("entries, ways", [(3, 3), (4, 1), (6, 2), (8, 4)])
def test_each_kind_of_tlb_matches_its_model_and_tells_what_it_did(policy, entries, ways):
    result = replay("clock", 9, f"--tlb={entries}", f"--tlb-ways={ways}", f"--tlb-policy={policy}",
                    "--explain", mixed_string(entries))
    sets = [[] for _ in range(entries // ways)]  # each has its oldest entry first
    for step in result["steps"]:
        page, story = step["page"], step["explanation"]
        dropped = [each for held in sets for each in held if each in step["evicted"]]
        sets = [[each for each in held if each not in dropped] for held in sets]
        held = sets[int(page) % len(sets)]
        hit = page in held
        if hit and policy == "lru":
            held.remove(page)
        replaced = [held.pop(0)] if not hit and len(held) == ways else []
        held += [page] * (page not in held)
        assert step["tlb_hit"] == hit == ("has an entry" in story)
        assert re.findall(r"drops its entry for page (\d+)", story) == dropped
        assert re.findall(r"in place of that for page (\d+)", story) == replaced
        assert re.findall(r"first: (.*)\.", story) == [", ".join(held)] * (not hit)
        assert ("a fault" in story) == step["fault"]
    assert result["tlb_hits"] == sum(step["tlb_hit"] for step in result["steps"]) > 0


@pytest.mark.parametrize("words, hits", [
    ("--tlb=2 --tlb-policy=fifo 1 2 1 3 1 2 1 3", 2), ("--tlb=8 --tlb-ways=2 1 5 2 9 1 6 5 2", 1),
    ("--tlb=2 --tlb-ways=1 A/1 B/2 A/1 B/3 A/1", 1),
])
def test_worked_tlb_exercises(words, hits):
    assert replay("lru", 8, *words.split())["tlb_hits"] == hits


def interleaved(seed, ids):
    chance = random.Random(seed)
    return [f"{chance.choice(ids)}/{item}" for item in mixed_string(seed, 150).split()]


@pytest.mark.parametrize("spec", ["lru", "opt", "enhanced-clock", "aging:tick=3"])
def test_a_process_with_its_own_frames_runs_as_it_would_alone(spec):
    shares = {"P2": 1, "P9": 4, "P10": 3}
    string = interleaved(1, list(shares))
    words = ["--process-frames=1,4,3", "--tlb=2", *string]
    whole, totals = replay(spec, None, "--explain", *words), replay(spec, 8, *words)
    assert totals.items() <= whole.items()
    assert replay(spec, None, words[0], *string).items() <= totals.items()
    first = writebacks = 0
    for (name, frames), found in zip(shares.items(), whole["processes"]):
        alone = replay(spec, frames, "--explain", *(s for s in string if s.startswith(f"{name}/")))
        assert found == {"id": name, **{key: alone[key] for key in found.keys() - {"id"}}}
        steps = [step for step in whole["steps"] if step["page"].startswith(f"{name}/")]
        for ours, theirs in zip(steps, alone["steps"], strict=True):
            assert [slot for slot in ours["slots"][first:first + frames] if slot] == theirs["slots"]
            assert all(ours[key] == theirs[key] for key in ("fault", "evicted", "written", "order"))
        first, writebacks = first + frames, writebacks + alone["writebacks"]
    assert whole["writebacks"] == writebacks
    assert whole["faults"] == sum(each["faults"] for each in whole["processes"])


def test_the_kernel_gives_the_same_as_the_host(pagelab, tmp_path):
    lines = (re.sub(r"/(\d+)(:w)?", lambda m: f",{m[1]},{int(bool(m[2]))}", each)
             for each in interleaved(2, [3, 12]))
    (tmp_path / "trace").write_text("pid,page,write\n" + "\n".join(lines))
    words = ["replay", "--policy=opt,clock", "--process-frames=2,3", "--frame-numbers=9,8,7,6,5",
             "--tlb=4", "--tlb-ways=2", "--tlb-policy=fifo", "--json", "--explain", "--trace",
             tmp_path / "trace"]
    kernel, host = (json.loads(pagelab(*words, f"--engine={name}").stdout)
                    for name in ("kernel", "host"))
    assert [{**each, "engine": "host"} for each in kernel] == host
    assert [each["id"] for each in host[0]["processes"]] == ["3", "12"]


@pytest.mark.parametrize("words, message", [
    ("--frames=3 --frame-numbers=1,2 1 2", "there are 3 frames, but --frame-numbers gives 2"),
    ("--frame-numbers=4,0x4 1 2", "frame 4 twice"), ("--frame-numbers=4,,5 1 2", "not ''"),
    ("--frame-numbers=4000000000 --page-size=8G 1 2", "beyond 64 bits"),
    ("--frames=2 --tlb-ways=2 1 2", "give --tlb ENTRIES"),
    ("--frames=2 --tlb=6 --tlb-ways=4 1 2", "cannot be divided"),
    ("--frames=2 --tlb=2 --tlb-policy=random 1 2", "lru or fifo"),
    ("--frames=2 --tlb=2 --tlb-ways=1 1 a", "page 'a' has none"),
    ("--process-frames=1,2 1 2", "page '1' has none"),
    ("--process-frames=1,2 A/1 B/1 C/1", "has 2 for 3 (ids A to C)"),
    ("--process-frames=1,0 A/1 B/1", "at least one frame"),
    ("--process-frames=1,2 --frames=4 A/1 B/1", "there are 4 frames"),
    ("--process-frames=1 --start=A/1 A/1 A/2", "cannot go with --start"),
    ("--process-frames=1 --policy=ws A/1 A/2", "decides for itself"),
])
def test_givens_that_disagree_are_refused(words, message):
    assert_refused(engine("replay", "--policy=lru", *words.split()), message)


def markdown_rows(output):
    lines = [line for line in output.splitlines() if line.startswith("|") and "---" not in line]
    return [[re.sub(r"\\(.)", r"\1", cell.strip()) for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
            for line in lines]


@pytest.mark.parametrize("words", [
    ["replay", "--engine=host", "--policy=clock,lru", "--frames=3", "--tlb=2", *ODD_NAMES[:7]],
    ["replay", "--engine=host", "--policy=fifo", "--process-frames=1,2", "A/1 B/1 B/2:w A/2"],
    ["sweep", "--policy=fifo,ws", "--frames=1-5", "--windows=1-3", BELADY],
    ["sweep", "--distances", BELADY],
], ids=["replay", "processes", "sweep", "distances"])
def test_markdown_holds_every_row_of_the_text(pagelab, words):
    plain = pagelab(*words, env={"COLUMNS": "120"}).stdout
    rows = markdown_rows(pagelab(*words, "--format=markdown").stdout)
    lines = {tuple(line.split()) for line in plain.splitlines()} | {("total", "value")}
    assert len(rows) >= 10 and all(tuple(" ".join(cells).split()) in lines for cells in rows)


def test_a_format_is_refused_where_there_is_no_table(pagelab):
    for words in (["replay", "--json"], ["sweep", "--csv"]):
        result = pagelab(*words, "--policy=lru", "--frames=2", "--format=latex", BELADY)
        assert_refused(result, "--format latex")


@pytest.mark.exams
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_fits_the_page(pagelab, tmp_path):
    host = ["replay", "--engine=host"]
    commands = [
        ["replay", "--policy=enhanced-clock,aging,opt", "--frames=3", "--explain", BELADY],
        [*host, "--policy=fifo", "--frames=3", "--explain", *ODD_NAMES[:4]],
        [*host, "--policy=fifo", "--frames=3", "--explain", *ODD_NAMES[4:]],
        [*host, "--policy=lru,ws:window=2", "--frames=4", "--tlb=2", "--random=40", "--writes=30"],
        [*host, "--policy=clock", "--frames=3", "--random=14", "--exam", "--quiz"],
        [*host, "--policy=fifo", "--frame-numbers=9,0x1f", "--page-size=4K", "--random=9"],
        [*host, "--policy=clock", "--process-frames=1,2", "A/1 B/1 B/2:w A/2"],
        ["sweep", "--policy=all", "--frames=1-50", "--windows=1-3", mixed_string(1)],
        ["sweep", "--distances", *ODD_NAMES[:4], BELADY],
    ]
    parts = [pagelab(*words, "--format=latex", check=True).stdout for words in commands]
    (tmp_path / "all.tex").write_text(
        "\n".join([r"\documentclass{article}", r"\begin{document}", *parts, r"\end{document}"]))
    done = subprocess.run(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"],
                          cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert all(r"\begin{tabular}" in part for part in parts)
    assert not re.findall(r"Overfull \\hbox.*\n\[\]", done.stdout), "a table is too wide"
