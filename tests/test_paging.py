"""The mechanisms, by the counts that theory gives. The scenarios are in programs/paging.c."""

import pytest

PAGES = 200
OWN = 12  # at most, the program's own code, data and stack, which page too when memory is short


@pytest.fixture
def paging(probe):
    return lambda scenario, options="": probe("paging", scenario, options=f"check=on {options}")


def counts(report, *names):
    return tuple(getattr(report, name) for name in names)


def test_a_page_costs_nothing_until_it_is_used_and_then_one_fault(paging):
    steps = paging("demand-zero")
    found = [counts(steps[step], "faults", "zero_fills") for step in ("mapped", "read", "written")]
    assert found == [(0, 0), (PAGES, PAGES), (0, 0)]
    assert counts(steps["heap"], "faults", "zero_fills") == (PAGES, PAGES)


def test_the_stack_grows_a_page_at_a_time(paging):
    assert counts(paging("stack")["grown"], "faults", "zero_fills") == (PAGES, PAGES)


def test_fork_copies_only_what_is_written_while_it_is_shared(paging):
    steps = paging("copy-on-write")
    assert counts(steps["child-reads"], "faults", "cow_copies") == (0, 0)
    assert counts(steps["child-writes"], "faults", "cow_copies") == (PAGES // 4, PAGES // 4)
    assert counts(steps["parent-writes"], "faults", "cow_copies") == (PAGES, 0)


def test_a_child_does_not_see_what_its_parent_writes(probe):
    assert probe("paging", "parent-writes-first")["done"].cow_copies >= PAGES


@pytest.mark.parametrize("daemon", ["on", "off"])
@pytest.mark.parametrize("policy", ["enhanced-clock", "clock", "fifo"])
def test_a_clean_page_is_never_written_and_keeps_its_slot(paging, policy, daemon):
    steps = paging("clean-pages", f"frames=64 policy={policy} daemon={daemon}")
    assert steps["zeros"].zero_fills >= 3 * PAGES and steps["zeros"].swap_used <= OWN
    assert PAGES <= steps["written"].swap_outs <= PAGES + 2 * OWN
    assert 3 * PAGES <= steps["read"].swap_ins <= 3 * PAGES + 3 * OWN
    assert steps["read"].swap_outs <= 2 * OWN
    assert steps["read"].swap_used - steps["unmapped"].swap_used == PAGES


def test_a_shared_page_stays_shared_through_swap(paging):
    steps = paging("shared-through-swap", "frames=300 policy=fifo load-control=off")
    assert counts(steps["first-sharer"], "faults", "swap_ins") == (PAGES, PAGES)
    assert PAGES <= steps["first-sharer"].swap_used <= PAGES + 2 * OWN
    assert counts(steps["second-sharer"], "faults", "swap_ins") == (PAGES, 0)


@pytest.mark.parametrize("bits", ["hardware", "emulated"])
def test_a_page_is_dirty_if_any_sharer_wrote_it(paging, bits):
    assert paging("second-sharer-writes", f"frames=300 bits={bits}")["done"].swap_ins >= PAGES


@pytest.mark.parametrize("bits", ["hardware", "emulated"])
def test_a_write_after_cleaning_is_noticed(paging, bits):
    steps = paging("write-after-cleaning", f"frames=300 latency=0 bits={bits}")
    assert steps["synced"].file_writes == 8 + 3 * 3


def test_a_write_during_cleaning_leaves_the_page_dirty(paging):
    assert paging("write-during-cleaning", "latency=10000")["synced"].file_writes == 2


def test_a_second_process_reads_none_of_the_text_again(paging):
    assert paging("shared-text")["second-run"].file_reads == 0


def test_a_pooled_page_comes_back_with_no_io(paging):
    steps = paging("rescue", "frames=512 policy=fifo")
    assert counts(steps["oldest"], "faults", "rescues", "swap_ins") == (4, 4, 0)
    assert steps["written"].direct_reclaims == 0
    assert 512 // 64 <= steps["written"].pooled_frames <= 512 // 32


def test_without_the_daemon_each_fault_reclaims_for_itself(paging):
    read = paging("clean-pages", "frames=64 policy=fifo daemon=off")["read"]
    assert counts(read, "rescues", "daemon_runs", "pooled_frames") == (0, 0, 0)
    assert read.direct_reclaims == read.evictions == read.faults


@pytest.mark.parametrize("latency", [100, 1000])
def test_a_transfer_takes_its_latency(probe, latency):
    read = probe("paging", "clean-pages", options=f"frames=64 latency={latency}")["read"]
    waits = read.swap_ins + read.file_reads
    assert waits * latency * 1000 <= read.elapsed_ns <= (waits + 2 * OWN) * (latency + 10) * 1000
    assert read.idle_ns > 0.9 * read.elapsed_ns


def test_others_run_while_a_process_waits_for_its_page(probe):
    paged = probe("paging", "others-run", options="frames=64 load-control=off")["paged"]
    assert paged.swap_ins >= PAGES and paged.idle_ns < 0.05 * paged.elapsed_ns
    assert paged.elapsed_ns < 1.5 * PAGES * 100_000


@pytest.mark.parametrize("options", ["daemon=on", "daemon=off", "bits=emulated", "scope=local"])
def test_an_instruction_that_needs_six_pages_runs_under_mru(probe, options):
    options = f"frames=16 policy=mru load-control=off latency=2 {options}"
    assert probe("paging", "six-pages", options=options, timeout=60)["done"].swap_outs > PAGES


def test_out_of_memory_kills_the_largest_and_not_the_one_that_asks(paging):
    steps = paging("largest-dies", "frames=128 swap=1280K")
    assert steps["large"].signal == 9 and steps["result"].stats["oom_kills"] == 1
    assert b"killed: out of memory and swap" in steps["result"].stderr
