"""`run --events` and verbose=on tell the same story as the counters."""

import json
import re
from collections import Counter
from itertools import pairwise

import pytest

from pagelab import events
from pagelab.build import ROOT

CROWD = ["-o", "frames=128", "--", "sh", "-c", "thrash procs=3 pages=100 refs=3000"]


def traced(pagelab, folder, *words):
    result = pagelab("run", "--events", "trace.json", "--stats", "stats.json", *words, cwd=folder)
    return result, *(json.loads((folder / name).read_text())
                     for name in ("trace.json", "stats.json"))


def test_the_trace_agrees_with_the_counters_and_is_well_formed(pagelab, tmp_path):
    result, trace, stats = traced(pagelab, tmp_path, *CROWD)
    assert (result.returncode, result.stderr, trace["otherData"]["events_lost"]) == (0, "", 0)
    items = [item for item in trace["traceEvents"] if item["ph"] != "M"]
    assert len(items) == trace["otherData"]["events"]
    names = Counter(item["name"] for item in items)
    for name, counter in [("zero fill", "zero_fills"), ("eviction", "evictions"),
                          ("daemon run", "daemon_runs"), ("rescue", "rescues")]:
        assert names[name] == stats[counter] > 0, name
    assert names["swap in"] + names["file read"] == stats["major_faults"]
    assert names["cleaning"] >= stats["swap_outs"] > 0  # the last writes may not have finished
    faults = [item for item in items if item["cat"] == "fault"]
    assert len(faults) == stats["faults"]
    assert sum(item["dur"] for item in faults) * 1000 == pytest.approx(stats["fault_ns"], rel=0.01)

    # Perfetto drops spans that overlap on one track.
    suspensions = 0
    for tid in {item["tid"] for item in items}:
        spans = [item for item in items if item["tid"] == tid and item["ph"] == "X"]
        assert all(a["ts"] + a["dur"] <= b["ts"] for a, b in pairwise(spans))
        ends = "".join(item["ph"] for item in items if item["tid"] == tid and item["ph"] in "BE")
        assert re.fullmatch("(BE)*", ends)
        suspensions += len(ends) // 2
    assert suspensions == stats["suspensions"] > 0

    named = {item["pid"]: item["args"]["name"] for item in trace["traceEvents"]
             if item["name"] == "process_name"}
    assert named.keys() == {item["pid"] for item in items}
    assert Counter(named.values()) == {"kernel": 1, "sh": 1, "thrash": 4}


def test_lost_events_are_counted_and_said(pagelab, tmp_path):
    result, trace, stats = traced(pagelab, tmp_path, "-o", "events=10", "loop", "50", "0")
    lost = stats["faults"] - 10
    assert trace["otherData"] == {"events": 10, "events_lost": lost}
    assert f"first 10 events, and {lost} were lost" in result.stderr
    assert f"{lost} later events were lost" in [item["name"] for item in trace["traceEvents"]]


def test_a_run_that_is_cut_short_does_not_claim_to_have_lost_nothing(tmp_path):
    name = b'"\xff'.ljust(events.NAME_BYTES, b"\0") + bytes([3, 0, events.Kind.NAME, 0])
    fault = events.RECORD.pack(1000, 500, 0x1000, 2, 3, events.Kind.FAULT, 0)
    assert events.write_trace(tmp_path / "trace", name + fault, None) == 1
    trace = json.loads((tmp_path / "trace").read_text())
    assert trace["otherData"]["events_lost"] is None
    assert [item["name"] for item in trace["traceEvents"][:2]] == ["zero fill",
                                                                   "the run was cut short"]


def test_the_host_knows_the_kernels_numbers():
    kinds = re.findall(r"^    EVENT_(\w+),", (ROOT / "mm/observers/events.h").read_text(), re.M)
    assert kinds == [kind.name for kind in events.Kind]
    sources = re.findall(r"^    SOURCE_(\w+),", (ROOT / "mm/structures/access.h").read_text(), re.M)
    assert dict(zip(sources, events.FAULT_NAMES, strict=True)) == {
        "MAPPING": "refill", "SHARED": "shared page", "ZEROS": "zero fill",
        "COPY": "copy on write", "FREE_POOL": "rescue", "FILE": "file read", "SWAP": "swap in",
        "HUGE": "4 MiB page"}


@pytest.mark.parametrize("words, complaint", [
    (["--events", "none/trace"], "there is no folder none"),
    (["--events", "kept", "--stats", "./kept"], "twice"),
    (["--events", "kept", "--file", "kept"], "an input"),
    (["--events", "kept", "-o", "events=0"], "nothing to write"),
    (["--events", "kept", "-o", "frames=1"], "kept was not written"),
])
def test_mistakes_lose_nothing(pagelab, tmp_path, words, complaint):
    (tmp_path / "kept").write_text("precious")
    result = pagelab("run", *words, "echo", cwd=tmp_path)
    assert result.returncode == 125 and complaint in result.stderr
    assert (tmp_path / "kept").read_text() == "precious"


def test_verbose_narrates_each_fault_in_one_line(run):
    result = run("loop", "pages=30", "refs=60", options="verbose=on frames=16 latency=500")
    lines = result.stderr.decode().splitlines()
    pattern = r"fault: loop \(pid \d+\) (reads|writes) 0x[0-9a-f]{8}: (.+), (\d+) us"
    told = [re.fullmatch(pattern, line).groups() for line in lines]
    assert result.status == 0 and len(told) == result.stats["faults"]
    stories = Counter(story for _, story, _ in told)
    assert stories["filled with zeros"] == result.stats["zero_fills"]
    assert stories["read from swap"] == result.stats["swap_ins"] >= 60
    assert all(int(us) >= 500 for _, story, us in told if story == "read from swap")
