"""Situations that random testing seldom reaches. The scenarios are in programs/corners.c."""

import errno

from pagelab import boot, qemu

PAGES = 200


def test_a_long_system_call_lets_others_run_and_can_be_killed(probe):
    steps = probe("corners", "long-calls", options="frames=9000 latency=0")
    # Left to finish, each call takes 8 ms or more. It is killed after 1 ms and a quantum.
    for call in ("zeros", "file", "terminal", "populate", "mincore"):
        assert steps[call].elapsed_ns < 5_000_000, call


def test_a_program_of_the_first_release_gets_no_more_than_its_region_info_holds(probe):
    region = probe("corners", "ask-without-size")["region"]
    assert region.pages > 0 and region.beyond == 77


def test_fsync_is_not_starved_by_reads(probe):
    synced = probe("corners", "sync-among-readers", options="frames=64 load-control=off")["synced"]
    assert synced.file_writes == 1 and synced.file_reads <= 12


def test_one_long_instruction_does_not_hold_up_another_process(probe):
    # The other fill has hundreds of pages to go.
    filled = probe("corners", "two-fills", options="frames=64 load-control=off")["filled"]
    assert 8 <= filled.zero_fills < 50


def test_fallocate_does_not_cut_off_what_was_written_while_it_waited(probe):
    steps = probe("corners", "allocate-during-write", options="frames=64 load-control=off")
    assert steps["file"].pages == PAGES


def test_a_fault_that_reads_and_then_copies_is_major(probe):
    written = probe("corners", "write-to-private-file", options="frames=64")["written"]
    assert written.cow_copies >= PAGES
    assert written.major_faults == written.file_reads + written.swap_ins >= PAGES


def test_populating_takes_one_fault_for_each_huge_page(probe):
    populated = probe("corners", "populate-huge")["populated"]
    assert (populated.faults, populated.huge_faults) == (2, 2)


def test_a_shorter_window_takes_effect_at_once(probe):
    steps = probe("corners", "shorten-window", options="window=100000")
    assert steps["before"].working_set > PAGES > 20 > steps["after"].working_set


def test_a_chain_of_forks_gets_only_its_share_of_the_processor(probe):
    # Not half, since each link also exits, after it has passed its time on.
    assert probe("corners", "fork-chain")["beside"].percent >= 20


def test_a_file_cannot_take_the_name_of_a_directory(probe):
    errors = probe("corners", "rename-to-directories")["errors"]
    assert errors.root == errors.bin == errors.tmp == errno.EISDIR


def test_ctrl_c_in_a_half_read_line_leaves_no_end_of_file(terminal, program, tmp_path):
    argv, files = ["./corners", "read-after-interrupt"], boot.read_files([program("corners")])
    command = qemu.direct_boot(tmp_path, boot.parse_options(()), argv, files)
    guest = terminal([*command, "-serial", "mon:stdio"], cwd=tmp_path)
    guest.expect("settled")
    guest.send("ab\r")
    guest.expect("waiting")
    guest.send("\x03cde\r")
    guest.expect(r"read (\d+) bytes")
    assert int(guest.match[1]) == len("cde\n")
