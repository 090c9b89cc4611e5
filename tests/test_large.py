"""Many regions, large ranges and large files. The scenarios are in programs/large.c."""

import pytest


def test_neighbours_that_are_alike_become_one_region(probe):
    steps = probe("large", "merging", options="check=on frames=4096")
    expected = {"mapped": 1, "protected": 3, "restored": 1, "holed": 2, "filled": 1,
                "in-order": 1, "out-of-order": 2}
    assert {label: steps[label].regions - steps["start"].regions for label in expected} == expected


def test_munmap_gives_back_all_the_records_of_its_range(probe):
    steps = probe("large", "scattered", options="frames=4096")
    before, touched, after = (steps[each].kernel_bytes for each in ("before", "touched", "after"))
    assert touched > before + 2_000_000
    assert after < before + 50_000  # the pool's table of slots has grown


def test_others_run_during_long_calls_that_change_a_space(probe):
    steps = probe("large", "long-calls", options="frames=64000 window=1000000")
    # Each call takes more than a millisecond.
    for call in ("mprotect", "fork", "munmap", "shared", "exit"):
        assert 0 < steps[call].longest_ns < 600_000, call


def test_fsync_looks_only_at_pages_written_since_the_last(probe):
    steps = probe("large", "sync-few", options="frames=4096 latency=0 window=1000000")
    writes = {"small": 1, "all": 3000, "written": 1, "stored": 1, "reprotected": 1, "clean": 0}
    assert {label: steps[label].file_writes for label in writes} == writes
    assert max(steps["written"].elapsed_ns, steps["stored"].elapsed_ns) < (
        2 * steps["small"].elapsed_ns)


@pytest.mark.parametrize("call", ["fsync", "msync"])
def test_a_sync_can_be_killed_and_the_next_does_the_rest(probe, call):
    steps = probe("large", "kill-in-sync")
    assert 0 < steps[call].file_writes < 50
    assert steps[call].file_writes + steps[f"after-{call}"].file_writes == 500
