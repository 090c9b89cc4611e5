"""Lab 7: a pager in a user program agrees with `replay`, on the lab's string and on others."""

import json
import random
import re

import pytest
from test_labs import LABS, SOLUTIONS, commands, desk, follow  # noqa: F401 (a fixture)
from variations import AS_WRITTEN


def solved():
    start, _, end = re.split(r"/\* ---- Your part .*", (LABS / "pager.c").read_text())
    return start + (SOLUTIONS / "pager.txt").read_text() + end


def counts(text):
    return [*map(int, re.search(r"(\d+) faults, (\d+) write-backs, (\d+) signals", text).groups())]


@pytest.mark.parametrize("variation", [AS_WRITTEN])  # the next test has other seeds and sizes
def test_the_commands_work_before_and_after_it_is_solved(variation, desk, run):  # noqa: F811
    lines = [line for line in commands(7, variation) if not line.startswith("make")]
    assert counts(follow(lines[:3], desk)[-1]) == [6, 0, 6]
    unsolved = run(desk / "pager", 1, 0, 1)
    assert unsolved.status == 1 and b"no free frame" in unsolved.stderr
    (desk / "pager.c").write_text(solved())
    _, ours, replayed = follow(lines[3:], desk)
    assert counts(ours)[0] == 14 and re.search(r"\b14 faults|clock +14\b", replayed)


@pytest.mark.parametrize("policy", ["fifo", "clock"])
def test_the_solution_agrees_with_replay(glibc_program, run, pagelab, policy):
    pager = glibc_program(solved(), f"-DUSE_HAND={int(policy == 'clock')}", name="pager")
    for seed, frames in enumerate([3, 7, 12]):
        chance = random.Random(seed)
        string = [f"{chance.randrange(2 * frames)}{chance.choice(['', '', ':w'])}"
                  for _ in range(200)]
        result = run(pager, frames, *string, options="frames=16" if seed else "")
        faults, write_backs, signals = counts(result.stdout.decode())
        done = pagelab("replay", "--json", "--policy", policy, "--frames", frames, *string)
        wanted = json.loads(done.stdout)
        assert (faults, write_backs) == (wanted["faults"], wanted["writebacks"])
        assert signals > faults
