"""Strings for exams: telling, equally hard, and repeatable from a seed of any text."""

import json

import policy_models as models
import pytest
from replays import assert_refused, engine, faults, replay, row, text

from pagelab import quiz
from pagelab.errors import UserError


def check_questions(spec, seeds):
    questions = [quiz.question(spec, f"student {number}") for number in range(seeds)]
    counts = {each.result["faults"] for each in questions}
    assert max(counts) - min(counts) <= 1
    assert len({tuple(each.references) for each in questions}) == seeds
    for each in questions:
        at = f"@{each.frames}" if each.frames else ""
        points = [f"{name}{at}" for name in (each.policy, *each.confused_with)]
        result = engine("sweep", *points, "/", *each.references, name="engine")
        own, *others = (json.loads(line)["faults"] for line in result.stdout.splitlines())
        assert own == each.result["faults"] and own not in others
        assert len(each.references) <= 18 and len(each.references) - own >= 2
        assert any(step["evicted"] for step in each.result["steps"])
        assert "{" not in each.rules


@pytest.mark.parametrize("spec", quiz.KINDS)
def test_a_question_is_telling_and_fair(spec):
    check_questions(spec, 3)


@pytest.mark.exams
@pytest.mark.parametrize("spec", [*quiz.KINDS, "ws:delta=5", "aging:tick=2"])
def test_questions_are_telling_and_fair_for_a_whole_class(spec):
    check_questions(spec, 200)


def test_the_models_agree_that_a_clock_question_is_not_one_of_fifo_or_lru():
    def count(residents, pages):
        return sum(page not in before for page, before in zip(pages, [[], *residents]))

    for seed in "abcde":
        asked = quiz.question("second-chance", seed)
        string = " ".join(asked.references)
        clock = [[slot[0] for slot in step] for step in models.clock("clock", 3, string)[0]]
        assert count(clock, asked.references) == asked.result["faults"]
        for other in ("fifo", "lru"):
            assert count(models.fixed(other, 3, string), asked.references) != asked.result["faults"]


@pytest.mark.parametrize("spec", ["random", "car", "clock-pro", "two-list", "wsclock"])
def test_a_policy_that_suits_no_exam_is_refused(spec):
    with pytest.raises(UserError, match=f"{spec} makes no question.*fifo, lifo"):
        quiz.question(spec, "s001")


def test_the_command_asks_the_same_question_and_answers_it(pagelab):
    asked = quiz.question("enhanced-clock", "Zoë's paper")
    words = ["replay", "--policy=enhanced-clock", "--frames=3", "--random=14", "--exam",
             "--seed=Zoë's paper"]
    blank, filled = pagelab(*words, "--quiz", "--engine=host").stdout, pagelab(*words).stdout
    assert row(blank, "reference") == row(filled, "reference") == asked.references
    assert row(blank, "fault") == [] and row(filled, "faults") == [str(asked.result["faults"])]


def test_the_guest_finds_the_same_string_from_real_faults(run):
    words = ["--policy=clock", "--frames=3", "--random=14", "--unlike=fifo,lru", "--seed=s001"]
    in_guest = run("replay", *words).stdout.decode()
    assert row(in_guest, "reference") == row(text(*words), "reference") != []


def test_several_policies_are_told_from_each_other():
    specs = ["fifo", "lru", "clock", "opt"]
    found = [[each["faults"] for each in replay(",".join(specs), 3, "--random=14",
                                                *quiz.flags(specs, 3), f"--seed={seed}")]
             for seed in range(5)]
    assert all(len(set(counts)) == 4 for counts in found)
    assert all(max(counts) - min(counts) <= 1 for counts in zip(*found))


@pytest.mark.parametrize("words, message", [
    ("--frames=1 --random=5", "hardly any string of 5 references tells lru from fifo"),
    ("--frames=3 --random=101", "at most 100 references"),
    ("--frames=3 --pages=6 1 2 3", "give --random LENGTH"),
    ("--frames=3 --random=14 --start=1", "no --start or --warmup"),
])
def test_a_question_that_cannot_be_made_is_refused(words, message):
    result = engine("replay", "--policy=lru", "--unlike=fifo", *words.split(), name="engine")
    assert_refused(result, message)


def test_a_seed_is_any_text_and_a_number_keeps_its_string():
    def string(seed):
        return text("--random=14", "--pages=6", f"--seed={seed}").strip()

    assert string(7) == string("007") == "0 3 4 3 4 5 1 0 3 0 4 2 4 0"
    seeds = ["s001", "s002", "S001", "-7", "4294967303", "9" * 30, "两个 words"]
    assert len({string(7), *map(string, seeds)}) == 1 + len(seeds)
    assert_refused(engine("replay", "--random=3", "--seed="), "is empty")


def test_ties_are_written_as_words():
    string = "1 2 3 3 2 1 4 1"
    assert faults(["lfu:ties=fifo@3", "lfu:ties=lru@3", "lfu@3"], string) == [5, 4, 4]
    names = [each["policy"] for each in replay("MFU:ties=FIFO,lfu:ties=1,lfu:ties=lru", 3, string)]
    assert names == ["mfu:ties=fifo", "lfu:ties=fifo", "lfu"]
    assert_refused(engine("policies", "lfu:ties=mru"), "ties must be lru or fifo, not 'mru'")
