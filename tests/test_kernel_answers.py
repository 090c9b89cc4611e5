"""What the kernel says and shows, where Linux is no guide: figures, last words and the terminal.

The programs are in programs/glibc/guest/, and state the right answers themselves.
"""

import re

import pytest
from terminal import plain
from test_linux_programs import wrong_lines

from pagelab import boot, qemu


@pytest.fixture(scope="session")
def guest(glibc_program):
    return lambda name: glibc_program(f"tests/programs/glibc/guest/{name}.c", "-Wno-unused-result")


def assert_all_right(result):
    wrong = b"\n".join(wrong_lines(result.stdout))
    assert (wrong, result.status) == (b"", 0), (wrong + result.stderr).decode()


def test_every_figure_of_proc_counts_what_it_says(run, guest):
    assert_all_right(run(guest("figures"), options="frames=1024"))


def test_each_call_has_its_effect_and_no_more(run, guest):
    assert_all_right(run(guest("effects"), options="frames=256"))


def test_each_death_is_explained_by_one_line(run, guest):
    result = run(guest("deaths"), options="frames=64 swap=1M store=1M latency=0 check=on")
    assert_all_right(result)
    said = re.sub(r"deaths \(pid \d+\) killed: | at e[is]p 0x\w+", "", result.stderr.decode())
    *lines, last = re.sub(r"0x4\w{7}", "MAPPED", said).splitlines()
    assert lines == [
        "read of 0x0000ffff: a null pointer",
        "read of 0x00010000: no region is mapped there",
        "jump to 0x00000000: a null pointer",
        "write to 0xc0000000: that address is the kernel's",
        "write to 0xbf7fffff: the stack has outgrown its 8 MiB",
        "write to 0xbf700000: the stack has outgrown its 8 MiB",
        "write to MAPPED: the region is read-only",
        "read of MAPPED: the region allows no access",
        "read of MAPPED: that page lies past the end of the mapped file",
        "write to MAPPED: the file store is full",
        "division error",
        "there is no room for a signal frame",
        "a handler returned through a bad signal frame",
    ]
    assert "out of memory" in last


# What the program asks for, the keys, and their echo.
TYPING = [
    ("edits", "\x7fabc\x7f\bd\rxy\x15efg\nh\x04\x04", "abc\b \b\b \bd\nxy\b \b\b \befg\n"),
    ("a long line", "x" * 513 + "\r", "x" * 513 + "\n"),
    ("half a line", "i", ""),
    ("the rest", "j\r", "j\n"),
    ("raw keys", "\x03\b\rq", ""),
    ("an interruption", "k\r\x03l\r", "^C\n"),
]


def test_the_terminal_edits_lines_and_obeys_its_modes(terminal, guest, tmp_path):
    command = qemu.direct_boot(tmp_path, {}, ["./terminal"], boot.read_files([guest("terminal")]))
    machine = terminal([*command, "-serial", "mon:stdio"], cwd=tmp_path)
    shown = ""
    for request, keys, _ in TYPING:
        machine.expect_exact(f"type {request}\r")
        shown += machine.before
        machine.send(keys)
    machine.expect_exact("type nothing more")
    shown = plain(shown + machine.before)
    assert "WRONG" not in shown and "q" not in shown.replace('"q"', "")
    assert all(echo in shown for _, _, echo in TYPING)
