"""What a user stored with a release stays of use: tests/data/version-1 was written by 0709fd8.

A sample is never made again. events.json keeps the first entry of each kind from a longer trace,
and the files in experiments/, which test_experiments.py checks, keep their first row.
"""

import csv
import io
import json

from pagelab.build import ROOT

SAMPLES = ROOT / "tests/data/version-1"


def fields(value, path=""):
    """The place and type of every field in a JSON value."""
    if not isinstance(value, dict):
        return {(path, type(value))}
    return {field for key, part in value.items() for field in fields(part, f"{path}/{key}")}


def event_fields(trace):
    """Entries of one category and phase have the same fields. Metadata has a name instead."""
    entries = trace.pop("traceEvents")
    kinds = [(f"{entry.get('cat', entry['name'])} {entry['ph']}", entry) for entry in entries]
    return fields(trace).union(*(fields(entry, kind) for kind, entry in kinds))


def test_a_recorded_trace_replays_as_it_did(pagelab):
    done = pagelab("replay", "--policy", "fifo", "--frames", 7, "--json",
                   "--trace", SAMPLES / "recorded.trace")
    result = json.loads(done.stdout)
    assert [result[key] for key in ("references", "pages", "faults", "writebacks")] == [
        137, 33, 67, 40]


def test_statistics_keep_every_field(pagelab, tmp_path):
    pagelab("run", "--stats", tmp_path / "stats.json", "echo")
    then, now = (json.loads((folder / "stats.json").read_text()) for folder in (SAMPLES, tmp_path))
    assert fields(then) <= fields(now)


def test_an_event_trace_keeps_every_field(pagelab, tmp_path):
    pagelab("run", "--events", tmp_path / "events.json", "-o", "frames=32 window=1 events=2000",
            "--", "loop", "pages=40", "refs=400", "procs=3", "work=100000")
    then, now = (json.loads((folder / "events.json").read_text()) for folder in (SAMPLES, tmp_path))
    assert event_fields(then) <= event_fields(now)


def test_a_sweep_keeps_every_column_and_its_meaning(pagelab):
    done = pagelab("sweep", "--policy", "fifo,lru", "--frames", "3-4", "--csv",
                   "1 2 3:w 4 1 2 5 1 2 3 4 5")
    then, now = (list(csv.DictReader(io.StringIO(text)))
                 for text in ((SAMPLES / "sweep.csv").read_text(), done.stdout))
    assert [{column: row[column] for column in then[0]} for row in now] == then
