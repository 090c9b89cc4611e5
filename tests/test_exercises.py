"""What exercises ask for beside a string: a starting state, addresses, a TLB, several policies."""

import json
import random
import re

import policy_models as models
import pytest
from replays import (BELADY, FIXED, VARIANTS, assert_refused, engine, mixed_string, replay, row,
                     text)

CLOCKS = ["clock", "enhanced-clock", *VARIANTS]


def victims(result):
    return [step["evicted"] for step in result["steps"]]


@pytest.mark.parametrize("spec", CLOCKS)
def test_a_clock_goes_on_from_any_start(spec):
    for seed in range(8):
        chance, string = random.Random(seed), mixed_string(seed, 30, pages=8)
        start = [(str(page), chance.randrange(2), chance.randrange(2))
                 for page in chance.sample(range(8), chance.choice([2, 4, 4]))]
        hand = chance.randrange(len(start))
        state = " ".join(f"{'>' * (slot == hand)}{page}({r}{m})"
                         for slot, (page, r, m) in enumerate(start))
        result = replay(spec, 4, f"--start={state}", "--steps", string)
        expected, written = models.clock(spec, 4, string, start, hand)
        assert [step["resident"] for step in result["steps"]] == [
            [page for page, _, _ in slots] for slots in expected], state
        assert result["writebacks"] == written


@pytest.mark.parametrize("spec", "opt fifo lifo lru mru lfu mfu lru-k ws:window=4 vmin:window=4 "
                                 "pff:tau=2".split())
def test_the_leftmost_page_is_the_oldest_whatever_its_r_bit(spec):
    frames, string = None if ":" in spec else 3, mixed_string(3, 40, pages=6)
    started = replay(spec, frames, "--start=4(10) 1(01) 2(1)", "--steps", string)
    assert started == replay(spec, frames, "--warmup=4 1:w 2", "--steps", string)


@pytest.mark.parametrize("spec, states, hand", [
    ("clock", ["1", "0", "1"], 1), ("nur", ["10", "00", "11"], None), ("sieve", ["1", "0", "1"], 1),
    ("car", ["T1,1", "T1,0", "T1,1"], None), ("clock-pro", ["H1", "H0", "T1"], None),
])
def test_time_0_shows_the_start(spec, states, hand):
    start = replay(spec, 3, "--start=a(1)* > b, c(1, 1)", "--explain", "d e")["start"]
    assert start["slots"] == [{"page": p, "state": s} for p, s in zip("abc", states)]
    assert start["hand"] == hand


def test_ticks_are_counted_from_the_end_of_the_start():
    steps = replay("nur:tick=2", 3, "--start=a(1) b(1) c(1)", "--explain", "a a")["steps"]
    assert [step["slots"][1]["state"] for step in steps] == ["10", "00"]


def test_the_warm_up_follows_the_start():
    assert victims(replay("lru", 2, "--start=a b", "--warmup=a", "--steps", "c,")) == [["b"]]


@pytest.mark.parametrize("state, message", [
    ("1 2 3 4", "fills 4 frames"), ("1 2 1", "page '1' in two frames"), (">1 >2", "two hands"),
    ("1 2(2)", "frame 1: expected"), ("1(101)", "frame 0"), ("1(1", "frame 0"), ("1 >", "frame 1"),
])
def test_bad_start(state, message):
    assert_refused(engine("replay", "--policy=clock", "--frames=3", "--start", state, "1 2"),
                   message)


def test_a_hand_that_the_policy_lacks_is_pointed_out():
    assert "no hand" in engine("replay", "--policy=fifo", "--frames=3", "--start=1 >2", "3").stderr


def test_addresses_are_translated():
    output = text("--policy=fifo", "--frames=2", "--page-size=256", "0300 0x2a1:w 511 0x7FF")
    assert [row(output, label) for label in ("address", "page", "offset", "in frame", "physical")
            ] == [["0300", "0x2a1:w", "511", "0x7FF"], ["1", "2", "1", "7"],
                  ["44", "0xa1", "255", "0xff"], ["0", "1", "0", "0"],
                  ["44", "0x1a1", "255", "0xff"]]


@pytest.mark.parametrize("spec, frames", [("fifo", 5), ("clock", 3), ("mru", 6), ("pff:tau=2", 0)])
def test_tlb_matches_its_model(spec, frames):
    for entries in (1, 2, 4, 50):
        words = [f"--tlb={entries}", mixed_string(entries)]
        tlb, hits = [], []
        steps = replay(spec, frames, "--explain", *words)["steps"]
        for step in steps:
            hits.append(step["page"] in tlb)
            tlb = [page for page in tlb if page not in (step["page"], *step["evicted"])]
            tlb = [step["page"], *tlb][:entries]
        assert [step["tlb_hit"] for step in steps] == hits
        totals = replay(spec, frames, *words)
        assert totals["tlb_hits"] == sum(hits) <= totals["hits"] == 300 - totals["faults"]


def test_a_quiz_on_addresses_withholds_the_translation():
    making = ["--random=9", "--seed=4", "--page-size=256", "--base=16"]
    addresses = text(*making).split()
    assert [str(int(each, 16) // 256) for each in addresses] == text(*making[:2]).split()
    words = ["--policy=lru", "--frames=3", "--tlb=2", *making]
    answers, quiz = text(*words), text(*words, "--quiz")
    assert row(answers, "address") == row(quiz, "address") == addresses
    assert "modelled" in answers
    for label in ("page", "offset", "TLB", "in frame", "physical"):
        assert len(row(answers, label)) >= 9 and f"\n{label}\n" in quiz


def test_several_policies_give_their_own_tables_and_a_comparison():
    alone = [text("--policy=fifo", "--frames=3", BELADY), text("--policy=ws:delta=3", BELADY)]
    together = text("--policy=fifo, ws:delta=3", "--frames=3", BELADY)
    assert together.startswith("\n".join(alone))
    assert [line.split()[:4] for line in together.splitlines()[-2:]] == [
        ["fifo", "9", "3", "25.0%"], ["ws:window=2", "10", "2", "16.7%"]]
    assert "Comparison" not in text("--policy=fifo,lru", "--frames=3", "--quiz", BELADY)
    listed = json.loads(text("--json", "--steps", f"--policy={','.join(FIXED)}", "--frames=3",
                             BELADY))
    assert listed[:4] == [replay(spec, 3, "--steps", BELADY) for spec in FIXED[:4]]


@pytest.mark.parametrize("spec, other", [
    ("clock", "clock:load=0"), ("clock:load=0", "clock:load=1"), ("ws", "ws:delta=N"),
    ("enhanced-clock", "passes=2"), ("enhanced-clock:passes=2", "passes=1"),
    ("vmin:delta=2", "vmin:delta=N"),
])
def test_a_table_names_the_other_convention_in_one_line(spec, other):
    output = text(f"--policy={spec}", *["--frames=3"] * ("clock" in spec), "--quiz", BELADY)
    assert other in re.search(r"\nConvention: (.*)\.\n", output)[1]


@pytest.mark.parametrize("words", [["replay"], ["replay", "--engine=host"], ["sweep"]])
def test_a_default_tick_gets_a_note_on_a_long_trace(pagelab, words):
    def notes(policies, length):
        return pagelab(*words, f"--policy={policies}", "--frames=8", f"--random={length}",
                       "--pages=9").stderr

    said = notes("nru,aging:tick=1,lru", 1000)
    assert "nur:tick=4" in said and "try tick=32" in said and "aging" not in said
    assert words == ["replay"] or notes("nur", 999) == ""


def test_second_chance_says_what_it_was_taken_as(pagelab):
    for words in (["replay"], ["replay", "--engine=host"], ["sweep"]):
        result = pagelab(*words, "--policy=second-chance", "--frames=3", BELADY)
        assert result.stderr.count("taken as clock") == 1 and "enhanced-clock" in result.stderr


@pytest.mark.parametrize("spec, start, sweep", [
    ("clock", "a(1) >b(1) c(1)", "clears r in pages b, c and a, and picks page b"),
    ("enhanced-clock:passes=2", "a(11) b(10) c(11)",
     "passes pages a, b and c, then clears r in pages a, b and c, then passes page a, and picks "
     "page b"),
    ("nth-chance", "a b(1) c", "changes page a from (0,0) to (0,1), then clears r in page b, then "
     "changes page c from (0,0) to (0,1), and picks page a"),
    ("sieve", "a(1) b(1) c", "changes pages a and b from (1) to (0), and picks page c"),
])
def test_explain_tells_the_whole_sweep(spec, start, sweep):
    step, = replay(spec, 3, f"--start={start}", "--explain", "d")["steps"]
    assert step["explanation"].startswith(f"At time 1, the hand {sweep}.\n")


def test_a_very_long_sweep_is_cut_short_but_its_victim_is_kept():
    step, = replay("clock", 600, "--warmup=1, 2, ..., 600", "--explain", "0")["steps"]
    assert "499 and 500, then goes on to more pages" in step["explanation"]
    assert step["evicted"] == ["1"]
