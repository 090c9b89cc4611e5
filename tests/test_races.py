"""After a sleep, the kernel must look again. The scenarios are in programs/races.c.

mutants.py has a planted bug for each such look, and names the test here that catches it.
"""

import pytest

PAGES = 40
TIGHT = "frames=16 load-control=off"


@pytest.fixture
def race(probe):
    return lambda scenario, options: probe("races", scenario, options=f"check=on {options}",
                                           timeout=30)


@pytest.mark.parametrize("options", ["policy=mru daemon=off", "policy=fifo daemon=off",
                                     "policy=random"])
def test_sharers_race_to_read_and_to_copy_a_page(race, options):
    assert race("sharers", f"{TIGHT} {options}")["done"].cow_copies > 500


def test_a_file_is_truncated_under_those_who_wait_for_it(race):
    done = race("truncation", f"{TIGHT} daemon=off")["done"]
    assert done.file_reads > 100 and done.file_writes > 100


def test_a_process_that_is_woken_early_waits_again(race):
    steps = race("woken-early", "frames=32 load-control=off latency=1000")
    assert steps["synced"].file_writes == 1 and steps["result"].stats["swap_ins"] > PAGES / 2


def test_a_process_that_is_woken_early_stays_within_its_quota(race):
    options = "frames=96 scope=local daemon=off load-control=off latency=2000"
    steps = race("woken-at-quota", options)
    assert steps["written"].swap_outs > 30
    assert steps["writing"].us > 0.8 * 2000 * steps["written"].swap_outs  # it waited for each


def test_a_signal_does_not_end_a_suspension(race):
    suspended = race("woken-in-suspension", "frames=256")["suspended"]
    assert suspended.watched == 5 and suspended.faults <= 1  # it may have been in a fault


def test_the_policy_changes_under_a_process_that_waits_at_its_quota(race):
    options = "frames=48 scope=local load-control=off latency=1000"
    assert race("change-policy", options)["done"].write_waits > 10


def test_each_of_several_fsyncs_waits_for_all_the_data(race):
    lines = race("sync-together", "")["result"].stdout.decode().splitlines()
    assert sum(f" file_writes={PAGES} " in line for line in lines) == 4


def test_a_write_during_one_fsync_is_left_for_the_next(race):
    assert race("write-during-sync", "latency=2000")["synced"].file_writes == 2


def test_a_sync_ends_when_its_page_is_cut_off(race):
    ended = race("truncate-during-sync", "latency=20000")["ended"]
    assert ended.file_writes == 0 and ended.elapsed_ns < 10e6


def test_a_sync_does_not_write_the_frame_that_its_page_has_lost(race):
    ended = race("reuse-during-sync", "latency=100000")["ended"]
    assert (ended.file_writes, ended.swap_outs) == (1, 0)


def test_fsyncs_that_waited_together_go_one_at_a_time(race):
    assert race("sync-after-sync", "latency=1000")["synced"].file_writes == PAGES + 6


def test_a_page_that_is_sent_out_loses_its_frame_as_its_write_ends(race):
    assert race("page-out", "daemon=off")["back"].swap_ins == PAGES


def test_a_replay_waits_for_the_last_of_several_writes(run):
    result = run("replay", "--policy", "pff:tau=2", "a:w b:w c:w d d d d d e c b a")
    assert (result.status, result.stats["rescues"], result.stats["swap_ins"]) == (0, 0, 3)


def test_no_child_escapes_a_kill_that_comes_during_fork(probe):
    assert probe("races", "kill-during-fork", options="frames=17000")["children"].escaped == 0


@pytest.mark.parametrize("call, label, pages", [("read", "read", PAGES), ("write", "wrote", 100)])
def test_a_file_transfer_goes_on_after_a_kill_for_memory(race, call, label, pages):
    steps = race(f"{call}-runs-out", "frames=100 swap=0 load-control=off daemon=off latency=1000")
    assert (steps[label].pages, steps["result"].stats["oom_kills"]) == (pages, 1)
