"""The policies on the host engine: known answers, independent models, and theorems."""

import itertools

import policy_models as models
import pytest
from replays import (EXAMPLES, FIXED, VARIABLE, VARIANTS, counts, engine, example_flags, faults,
                     mixed_string, replay, trace_rows)

from pagelab import engines

SEEDS = range(6)
FRAMES = range(1, 16)


def residents(policy, frames, string):
    return [step["resident"] for step in replay(policy, frames, "--steps", string)["steps"]]


def victims(policy, frames, string):
    steps = replay(policy, frames, "--steps", string)["steps"]
    return " ".join(page for step in steps for page in step["evicted"])


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["name"])
def test_worked_example(example):
    result = replay(example["policy"], None, *example_flags(example), "--steps", example["refs"])
    assert {key: result[key] for key in example["expect"]} == example["expect"]


def test_public_traces(shared):
    rows = trace_rows(shared)
    assert len(rows) == 80
    for name, group in itertools.groupby(rows, key=lambda row: row["trace"]):
        group = list(group)
        results = engines.sweep([(row["policy"], row["frames"]) for row in group],
                                engines.References(trace=shared / "traces" / name))
        assert list(map(counts, results)) == list(map(counts, group)), name


@pytest.mark.parametrize("name, frames", [("lirs-cpp", 50), ("lirs-gli", 1000)])
def test_clock_pro_closes_half_of_the_gap_from_clock_to_opt(shared, name, frames):
    trace = engines.References(trace=shared / f"traces/{name}.trace.gz")
    points = [(policy, frames) for policy in ("clock", "clock-pro", "opt")]
    clock, pro, opt = (result["faults"] for result in engines.sweep(points, trace))
    assert clock - pro >= (clock - opt) / 2 > 0


@pytest.mark.parametrize("name, parameters", [
    *((name, {}) for name in "opt fifo lifo lru mru lfu mfu aging lru-k".split()),
    ("nur", {"tick": 4}), ("nur", {"tick": 1}), ("aging", {"tick": 3}), ("lru-k", {"k": 3}),
    ("lfu", {"ties": "fifo"}), ("mfu", {"ties": "fifo"}), ("mfu", {"ties": "lru"}),
])
def test_ranking_policy_matches_its_model(name, parameters):
    spec = name + "".join(f":{key}={value}" for key, value in parameters.items())
    for seed, frames in zip(SEEDS, (2, 3, 5, 9, 12, 40)):
        string = mixed_string(seed, pages=60 if frames == 40 else 14)
        assert residents(spec, frames, string) == models.fixed(name, frames, string, **parameters)


@pytest.mark.parametrize("spec", ["clock", "enhanced-clock", *VARIANTS])
def test_clock_matches_its_model(spec):
    for seed, frames in zip(SEEDS, (1, 2, 3, 5, 9, 12)):
        string = mixed_string(seed)
        result = replay(spec, frames, "--explain", string)
        expected, written = models.clock(spec, frames, string)
        shown = "{}{}" if spec.startswith("enhanced") else "{}"
        assert [step["slots"] for step in result["steps"]] == [
            [{"page": page, "state": shown.format(r, m)} for page, r, m in slots]
            for slots in expected]
        assert result["writebacks"] == written


@pytest.mark.parametrize("spec, model", [
    ("ws:window={}", models.ws), ("pff:tau={}", models.pff), ("vmin:window={}", models.vmin),
    ("car", models.car),
])
def test_resident_sets_match_the_model(spec, model):
    for seed, size in zip(SEEDS, (1 if spec == "car" else 0, 1, 2, 3, 5, 9)):
        string = mixed_string(seed, 200).replace(":w", "")
        found = residents(spec.format(size), size if spec == "car" else None, string)
        assert list(map(set, found)) == model(string.split(), size)


def test_two_list_protects_a_page_that_was_used_twice():
    assert victims("two-list", 3, "a a b c d e f a") == "b c d"
    # With more active pages than inactive, the oldest active one is demoted, and leaves in turn.
    assert victims("two-list", 3, "a a b b c d") == "a"


def test_wsclock_cleans_an_old_modified_page_and_takes_a_clean_one():
    # At d every page is in the window, so the first goes. By e, b and c have left it.
    result = replay("wsclock:window=2", 3, "--steps", "a b:w c d d d d e")
    assert [step["evicted"] for step in result["steps"] if step["evicted"]] == [["a"], ["c"]]
    assert (result["writebacks"], result["steps"][-1]["resident"]) == (1, ["d", "b", "e"])


def test_wsclock_keeps_a_hot_set_though_its_scan_is_short():
    string = " ".join(f"{i % 50} {100 + i}" for i in range(2000))  # 50 hot pages, and a stream
    fifo, wsclock = faults(["fifo@200", "wsclock:window=100000:scan=8@200"], string)
    assert fifo > 2400 and wsclock < 2150


def test_lru_k_forgets_beyond_its_bound():
    string = "a b c a d e"  # a's first use is remembered only if history outlives eviction
    assert victims("lru-k", 2, string) == "a b c d"
    assert victims("lru-k:history=0", 2, string) == "a b c a"


def test_random_follows_its_seed():
    first, again, other = (replay("random", 4, "--steps", f"--seed={seed}", mixed_string(0))
                           for seed in (7, 7, 8))
    assert first == again != other


@pytest.mark.parametrize("seed", SEEDS)
def test_theorems(seed):
    string = mixed_string(seed)
    specs = [*FIXED, *VARIANTS, "nth-chance:n=1", "lru-k:k=1"]
    found = iter(faults([f"{spec}@{frames}" for spec in specs for frames in FRAMES], string))
    curve = {spec: [next(found) for _ in FRAMES] for spec in specs}
    for spec in specs:
        assert all(ours >= best for ours, best in zip(curve[spec], curve["opt"])), spec
    backwards = " ".join(reversed(string.split()))
    for spec in ("lru", "opt"):
        assert curve[spec] == sorted(curve[spec], reverse=True)
        assert faults([f"{spec}@{frames}" for frames in FRAMES], backwards) == curve[spec]
    assert curve["lru-k:k=1"] == curve["lru"]
    assert residents("nth-chance:n=1", 5, string) == residents("clock", 5, string)
    assert faults(["ws:window=5"], string) == faults(["vmin:window=6"], string)
    assert faults(["ws:delta=4"], string) == faults(["vmin:delta=4"], string)


def test_policies_survive_what_the_kernel_may_do_to_them():
    result = engine(1, 20000, name="fuzz-policies")
    assert result.returncode == 0, result.stdout + result.stderr
    assert set(result.stdout.split()) >= {*FIXED, *VARIABLE} - {"opt", "vmin"}


@pytest.mark.parametrize("spec, message", [
    ("lur", "unknown policy 'lur'; the choices are aging, car, clock, "),
    ("", "unknown policy ''"),
    ("lru:n=2", "policy lru has no parameter 'n'; it takes none"),
    ("lru-k:3", "no parameter '3'; it takes k=N, history=N"),
    ("nth-chance:n=0", "n must be a number from 1 to 1000, not '0'"),
    ("nth-chance:n", "n must be a number"),
    ("clock:load=2", "load must be a number from 0 to 1"), ("clock:n=1", "it takes load=N"),
    ("ws:delta=0", "delta must be a number from 1 to"), ("ws:d=1", "takes window=N or delta=N"),
    ("aging:tick=4294967297", "tick must be a number"),
])
def test_bad_spec(spec, message):
    result = engine("replay", f"--policy={spec}", "--frames=3", "1 2")
    assert result.returncode == 2 and message in result.stderr


def test_other_names():
    meanings = {
        "MIN": "opt", "Optimal": "opt", "Second_Chance": "clock", "clock:load=1": "clock",
        "LRU-K:K=3": "lru-k:k=3:history=8", "second-chance:load=0": "clock:load=0",
        "enhanced-clock:passes=1": "enhanced-clock", "ws:delta=3": "ws:window=2",
        "vmin:delta=3": "vmin:window=3",
    }
    assert [policy["spec"] for policy in engines.policies(*meanings)] == list(meanings.values())
