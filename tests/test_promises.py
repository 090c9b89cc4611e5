"""Locks, wake-ups, advice and costs where features meet. See programs/promises.c."""

import re

import pytest


@pytest.fixture
def promises(probe):
    return lambda scenario, options="": probe("promises", scenario, options=options, timeout=60)


@pytest.mark.parametrize("options", ["", "prefetch=4 latency=0", "prefetch=4 cpus=2",
                                     "scope=local bits=emulated"])
def test_a_locked_page_is_pinned_whoever_brought_it_in(promises, options):
    steps = promises("lock-beside-others", f"check=on frames=100 {options}")
    assert (steps["locked"].pinned, steps["unlocked"].pinned) == (24, 0)


def test_a_locked_page_is_pinned_again_when_its_file_regains_it(promises):
    steps = promises("lock-and-rewrite", "check=on")
    assert (steps["cut"].pinned, steps["locked"].pinned) == (0, 24)


def test_a_locked_stack_grows_unlocked_once_the_limit_is_reached(promises):
    assert promises("lock-a-growing-stack", "check=on frames=108")["grown"].pinned == 50


def test_a_lock_moves_with_its_pages(promises):
    assert promises("lock-and-move", "check=on")["moved"].pinned == 24


def test_a_handler_leaves_eax_alone_even_if_it_looks_like_an_error(promises):
    assert promises("errors-in-eax")["result"].status == 0


def test_futexes_in_different_huge_pages_stay_apart(promises):
    assert promises("futex-pairs")["result"].status == 0


@pytest.mark.parametrize("options", ["policy=mru daemon=off", "policy=mru latency=1000",
                                     "policy=lifo bits=emulated latency=30"])
def test_a_timer_lets_every_instruction_complete(promises, options):
    assert promises("beside-a-timer", f"frames=24 {options}")["done"].rings > 10


def test_advice_on_a_file_drops_it_and_reads_it(promises):
    steps = promises("file-advice", "prefetch=0")
    assert steps["dropped"].file_writes == steps["dropped"].evictions == 39  # one is mapped
    assert steps["read_ahead"].file_reads == 6
    assert steps["dropped_whole_pages"].evictions == 4
    assert steps["synchronous"].file_writes == 1


@pytest.mark.parametrize("scenario", ["file-advice", "memory-advice"])
def test_advice_sets_how_far_is_read_ahead(promises, scenario):
    steps = promises(scenario, "check=on prefetch=3")
    assert [steps[name].prefetched for name in ("normal", "random", "sequential")] == [3, 0, 6]


def test_advice_on_one_open_file_is_not_followed_for_another(promises):
    assert promises("file-advice", "prefetch=3")["opened_again"].prefetched == 3


def test_advice_takes_the_faults_in_advance(promises):
    steps = promises("memory-advice")
    assert (steps["normal"].swap_ins, steps["willneed"].swap_ins) == (1, 20)
    assert (steps["populated"].zero_fills, steps["written"].faults) == (20, 0)


def test_a_process_runs_only_where_its_affinity_allows(promises):
    done = promises("affinity", "cpus=3 turn=100")["done"]
    assert (done.strays, done.moved_to) == (0, 1)
    assert 8 <= done.used_ms <= 16  # half of 24


def test_a_process_that_joins_a_crowded_processor_soon_runs(promises):
    assert promises("join-a-crowd", "cpus=2 turn=100")["moved"].waited_ms < 20


def test_costs_do_not_grow_with_what_is_not_involved(promises):
    steps = promises("costs")
    assert steps["many"].pipe < 1.5 * steps["few"].pipe
    assert steps["many"].stat < 1.5 * steps["few"].stat
    assert steps["lock"].many < 3 * steps["lock"].few  # the tree of regions is deeper


REFUSED = {
    "mmap(0, 4096, 3, MAP_PRIVATE | MAP_ANONYMOUS | MAP_GROWSDOWN, -1, 0)": "MAP_GROWSDOWN",
    "mmap(0, 4096, 3, MAP_PRIVATE | MAP_ANONYMOUS | MAP_SYNC, -1, 0)": "the flags 0x80000",
    "mmap(0, 4096, 3, MAP_PRIVATE | MAP_ANONYMOUS | MAP_HUGETLB | 21 << 26, -1, 0)": "2^21 bytes",
    "mprotect(0, 4096, PROT_GROWSDOWN)": "mprotect with the flags 0x1000000",
    "madvise(0, 4096, MADV_HWPOISON)": "madvise with advice 100",
    'open("new", O_RDWR | O_CREAT | O_DIRECT, 0600)': "O_DIRECT",
    'open("/tmp", O_RDWR | O_TMPFILE, 0600)': "O_TMPFILE",
    'fallocate(creat("new", 0600), FALLOC_FL_KEEP_SIZE, 0, 1)': "fallocate with mode 0x1",
    'access("/", 8)': "access with the flags 0x8",
    'fstatat(AT_FDCWD, "/", malloc(200), 1)': "fstatat with the flags 0x1",
    'utimensat(AT_FDCWD, "refused", 0, 1)': "utimensat with the flags 0x1",
    "syscall(SYS_clock_nanosleep, 2, 0, calloc(1, 8), 0)": "sleeping by clock 2",
    "kill(getpid(), SIGSTOP)": "cannot stop a process",
    "syscall(SYS_swapon, 0, 0)": "swapon: PageLab has no such call",
    "syscall(SYS_mbind, 0)": "mbind: PageLab has no such call",
    "syscall(SYS_futex_waitv, 0)": "futex_waitv: PageLab has no such call",
    "syscall(SYS_rmdir, 0)": "rmdir: PageLab has no directories but its own",
}


def test_what_is_refused_is_named(run, glibc_program):
    headers = ("fcntl", "signal", "stdlib", "sys/mman", "sys/stat", "sys/syscall", "unistd")
    source = "#define _GNU_SOURCE\n" + "".join(f"#include <{name}.h>\n" for name in headers)
    source += "int main(int argc, char **argv) { switch (atoi(argv[1])) {\n"
    source += "".join(f"case {n}: return (long){call} == -1;\n" for n, call in enumerate(REFUSED))
    refused = glibc_program(source + "} }", name="refused")
    script = "; ".join(f"./refused {number}" for number in range(len(REFUSED)))
    result = run("sh", "-c", script, files=[refused])
    lines = re.findall("failed after (.*)", result.stderr.decode())
    assert len(lines) == len(REFUSED)
    assert [line for line, words in zip(lines, REFUSED.values()) if words not in line] == []
