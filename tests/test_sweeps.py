"""One pass for every size of lru and opt, their stack distances, and sweeps on several cores."""

import csv
import io
import json
import random
import subprocess

import pytest
from replays import BELADY, assert_refused, engine, mixed_string, row
from scratch import copy_project
from variations import slow

from pagelab import engines, sweep_jobs


def results(verb, name, sizes, *words, **how):
    done = engine(verb, *(f"{name}@{size}" for size in sizes), "/", *words, **how)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_the_sums_in_the_makefile_are_those_of_lru_and_opt():
    """After a change to their files that keeps the next test passing, renew make/engine.mk."""
    assert [each["name"] for each in engines.policies() if each["one_pass"]] == ["lru", "opt"]


@pytest.mark.parametrize("name", ["lru", "opt"])
@pytest.mark.parametrize("seed", range(8))
def test_one_pass_gives_every_figure_that_the_policy_file_gives(name, seed):
    chance = random.Random(seed)
    pages = chance.choice([5, 14, 40, 90])
    words = [mixed_string(seed, chance.choice([30, 400]), pages)]
    words += [f"--warmup={mixed_string(seed + 100, 25, pages + 3)}"] * (seed % 2)
    sizes = range(1, chance.choice([pages // 2, pages + 5]) + 1)
    assert results("stack", name, sizes, *words) == results("sweep", name, sizes, *words)


@pytest.mark.parametrize("name", ["lru", "opt"])
def test_one_pass_agrees_where_pages_keep_finishing(name):
    chance = random.Random(1)
    string = " ".join(f"{time // 9 + chance.randrange(60)}{':w' * (chance.random() < 0.2)}"
                      for time in range(3000))
    ours, theirs = (results(verb, name, range(1, 80, 3), string) for verb in ("stack", "sweep"))
    assert ours == theirs and len({each["writebacks"] for each in ours}) > 10


def test_a_sweep_is_shared_among_the_cores_and_keeps_its_order(monkeypatch):
    monkeypatch.setattr(sweep_jobs, "cores", lambda: 3)
    monkeypatch.setattr(sweep_jobs, "LEAST_SHARED_BYTES", 1)
    points = [(spec, size) for spec in ("clock", "lru", "random", "opt") for size in range(1, 9)]
    references = engines.References(mixed_string(3))
    jobs = sweep_jobs.plan(points, engines.host_output(["read"], references), ["--seed=5"])
    assert [(job.verb, len(job.places)) for job in jobs] == [
        ("stack", 8), ("stack", 8), ("sweep", 6), ("sweep", 5), ("sweep", 5)]
    alone = engine("sweep", *(f"{spec}@{size}" for spec, size in points), "/", "--seed=5",
                   references.string)
    assert list(engines.sweep(points, references, "--seed=5")) == [
        json.loads(line) for line in alone.stdout.splitlines()]


@slow
def test_an_edited_lru_is_what_runs(tmp_path):
    """The edit shows at only one size, so no trial run at another could find it."""
    copy = copy_project(tmp_path / "pagelab")
    source = copy / "mm/policy/lru.c"
    source.write_text(source.read_text().replace(
        "queue_last(pool->state)", "(pool->quota == 3 ? queue_first : queue_last)(pool->state)"))
    done = subprocess.run([copy / "pagelab", "sweep", "--policy=lru,mru", "--frames=2-4",
                           "--csv", BELADY], capture_output=True, text=True)
    faults = [int(each["faults"]) for each in csv.DictReader(io.StringIO(done.stdout))]
    assert faults[:3] == [12, faults[4], 8] and faults[4] != 10, done.stderr
    assert "lru's source has been edited" in done.stderr and "opt's" not in done.stderr


def test_the_distances_of_a_short_string(pagelab):
    output = pagelab("sweep", "--distances", BELADY).stdout
    assert row(output, "lru") == "- - - - 4 4 - 3 3 5 5 5".split()
    assert row(output, "opt") == "- - - - 2 3 - 2 3 4 5 2".split()
    assert row(output, "first use") == ["5", "5"]


def test_the_faults_that_follow_from_the_distances_are_the_policies(pagelab):
    words = ["--frames=1-3,8", f"--warmup={mixed_string(4, 9)}", mixed_string(5)]
    output = pagelab("sweep", "--distances", "--csv", *words).stdout
    rows = list(csv.DictReader(io.StringIO(output)))
    assert [each["distance"] for each in rows] == ["1", "2", "3", "4-8", "more", "first use"]
    for name in ("lru", "opt"):
        assert sum(int(each[name]) for each in rows) == 300
        assert [int(each[f"{name} faults"]) for each in rows[:4]] == [
            each["faults"] for each in results("sweep", name, [1, 2, 3, 8], *words[1:])]
    assert_refused(pagelab("sweep", "--distances", "--policy=fifo", BELADY), "not fifo")
