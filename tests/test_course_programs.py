"""What the programs of a course need, where the answer is PageLab's own.

tests/programs/glibc/ has the behaviour that must be the same as on Linux.
"""

import errno
import re

import pytest
from test_linux_programs import busybox  # noqa: F401 (a fixture)
from test_vmtop import Display

from pagelab.build import ROOT


@pytest.mark.parametrize("options", ["", "daemon=off", "scope=local"])
def test_pageout_sends_pages_to_the_slots_that_pagemap_gives(probe, options):
    out = probe("course", "page-out", options=f"check=on {options}")["out"]
    assert (out.swap_outs, out.swap_ins, out.slots) == (20, 20, 2 ** 20 - 1)


def test_pagemap_gives_real_frame_numbers(probe):
    apart = probe("course", "frame-numbers")["apart"]
    assert apart.in_map == apart.in_pagemap != 0


@pytest.mark.parametrize("frames, more", [(16, "policy=mru"), (16, "scope=local"), (100, "")])
def test_all_processes_together_lock_half_the_frames_beyond_eight(probe, frames, more):
    lock = probe("course", "lock-all", options=f"check=on frames={frames} {more}")["lock"]
    assert lock.locked == lock.pinned == (frames - 8) // 2
    assert (lock.child, lock.left) == (errno.ENOMEM, 0)


def test_pmap_and_vmtop_show_pinned_frames(run, program, shell):
    assert re.findall(rb"\((\d+) pinned\)", run(program("course"), "show-locks").stdout) == [b"7"]
    machine = shell(files=[program("course")])
    machine.command("./course hold-locks & sleep 0.5")
    assert "".join(Display(machine).screen.display[3:16]).count("#") == 7


def test_the_peak_is_exact(probe):
    peaks = probe("course", "peaks", options="check=on frames=100 daemon=off")
    assert peaks["unmapped"].pages == peaks["evicted"].pages == peaks["small"].pages + 30
    assert 95 <= peaks["large"].pages <= 100


def test_a_name_takes_as_many_instructions_among_many_files_as_among_few(probe):
    names = probe("course", "names")
    assert names["many"].ns < 1.2 * names["few"].ns


LACKING = """
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>
static void *nothing(void *unused) { return unused; }
int main(int argc, char **argv)
{
    pthread_t thread;
    if (!strcmp(argv[1], "thread"))
        pthread_create(&thread, NULL, nothing, NULL);
    else if (!strcmp(argv[1], "socket"))
        socket(AF_UNIX, SOCK_STREAM, 0);
    else if (!strcmp(argv[1], "call"))
        syscall(987);
    else if (fopen(argv[1], "r") || sysconf(_SC_NPROCESSORS_ONLN) != 1 || sleep(0))
        return 9;
    return argc > 2;
}
"""


def test_one_line_names_what_a_failed_program_lacked(run, glibc_program):
    lacking = glibc_program(LACKING, "-pthread", name="lacking")
    script = "".join(f"./lacking {what}; ./lacking {what} fail; " for what in
                     ("thread", "socket", "call", "/proc/self/io", "/proc/999/maps", "absent"))
    result = run("sh", "-c", script + "echo", files=[lacking])
    assert re.findall(r"failed after (.*)", result.stderr.decode()) == [
        "clone with CLONE_VM: PageLab has no threads",
        "socketcall: PageLab has no sockets",
        "system call 987: PageLab has no such call",
        "opening /proc/self/io: PageLab has no such file in /proc",
    ]


CRASHING = r"""
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/random.h>
#include <unistd.h>
int main(int argc, char **argv)
{
    unsigned words[11];
    int is_terminal = ioctl(1, 0x802c542a /* TCGETS2 */, words) == 0;
    getrandom(words, sizeof words[0], 0);
    printf("%d%d%d %u\n", isatty(0), isatty(1), is_terminal, words[0]);
    return argc > 1 ? *(volatile int *)0 : 0;
}
"""


def test_a_line_reaches_a_terminal_before_a_crash(run, glibc_program, terminal):
    crashing = glibc_program(CRASHING, name="crashing")
    terminal([ROOT / "pagelab", "run", "--", crashing, "crash"]).expect(r"011 \d+\s+.*killed")
    assert run(crashing, "crash").stdout == b""

    first, again, other = (run(crashing, options=f"seed={seed}").stdout for seed in (1, 1, 2))
    assert first.startswith(b"000 ") and first == again != other


def test_busybox_reports_true_figures(run, busybox):  # noqa: F811
    script = """sleep 0.1 & wait
        ./busybox time -v /bin/loop pages=200 refs=0 2>&1; ./busybox free
        ./busybox ps -o pid,vsz,rss,comm; /bin/pmap $$
        awk '/^Size:/ { sum += $2 } END { print "mapped:", sum }' /proc/$$/smaps; true"""
    result = run(busybox, "sh", "-c", script, options="swap=8M")
    assert (result.status, result.stderr) == (0, b"")
    text = result.stdout.decode()

    def numbers(pattern):
        assert (found := re.search(pattern, text, re.M)), text
        return [*map(int, found.groups())]

    peak, = numbers(r"Maximum resident.*: (\d+)")
    assert 200 < peak / 4 < 210 or 200 < peak / 16 < 210  # BusyBox 1.35 takes KiB for pages
    assert numbers(r"Swap: +(\d+) +(\d+)") == [8192, 0]
    used, free, available = numbers(r"Mem: +\d+ +(\d+) +(\d+) .* (\d+)$")
    assert used > 0 and free < available and used + available == pytest.approx(4096, abs=40)
    size = 4 * sum(map(int, re.findall(r"^\w{8}-\w{8} \S{4} +(\d+)", text, re.M)))
    assert numbers(r"^ +3 +(\d+) +\d+ busybox") == numbers(r"^mapped: (\d+)") == [size]
