"""Machines that are unlike the one that PageLab was written on, each imitated by a stand-in."""

import lzma
import os
import shutil
import signal
import struct
import subprocess
import zlib

import browser
import pytest
from host import make, path_without, write_script

from pagelab import boot, qemu
from pagelab.build import ROOT, cross_tool


@pytest.mark.parametrize("version, is_old", [("6.2.0", True), ("7.2.0", False), ("10.0.2", False)])
def test_an_old_qemu_runs_all_processors_on_one_thread(pagelab, tmp_path, version, is_old):
    write_script(tmp_path / qemu.PROGRAM, f"""
        [ "$1" != --version ] || exec echo "QEMU emulator version {version} (Debian 1:9.9+dfsg)"
        echo "$*" >"{tmp_path}/words"
        exec {shutil.which(qemu.PROGRAM)} "$@" """)
    there = {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    done = pagelab("run", "--real-time", "-o", "cpus=2", "echo", "hello", env=there)
    assert done.stdout == "hello\n"
    assert ("-accel tcg,thread=single " in (tmp_path / "words").read_text()) == is_old
    if is_old:
        assert "take turns on one thread" in pagelab("doctor", env=there).stdout


# How a GCC for a machine with no operating system defines the integer types.
BARE_TYPES = {"INT32_TYPE": "long", "UINT32_TYPE": "long unsigned", "INTPTR_TYPE": "long",
              "UINTPTR_TYPE": "long unsigned", "INT32_MAX": "0x7fffffffL",
              "UINT32_MAX": "0xffffffffUL"}


def test_a_compiler_whose_uint32_t_is_long_gives_no_warnings(tmp_path):
    types = " ".join(f"-U__{name}__ '-D__{name}__={value}'" for name, value in BARE_TYPES.items())
    write_script(tmp_path / "i686-elf-gcc", f'exec {cross_tool("gcc")} {types} "$@"')
    (tmp_path / "i686-elf-ld").symlink_to(cross_tool("ld"))
    objects = [f"{tmp_path}/build/{name}.o" for name in ("kernel-obj/kernel/trap",
                                                         "user-obj/user/lib/workload")]
    done = make("-s", *objects, f"BUILD={tmp_path}/build", f"CROSS={tmp_path}/i686-elf-")
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("known_at_first", [True, False], ids=["used system", "new system"])
def test_a_node_that_is_too_old_is_neither_installed_nor_advised(pagelab, tmp_path, known_at_first):
    path = path_without(tmp_path / "bin", "node", "npm", "apt-cache")
    write_script(path / "sudo", '[ "$1" != -n ] || shift; exec "$@"')
    write_script(path / "apt-get", f'echo "$*" >>"{tmp_path}/log"')
    write_script(path / "apt-cache", f'[ -e "{tmp_path}/log" ] && echo "  Candidate: 12.22.9~dfsg"')
    if known_at_first:
        (tmp_path / "log").touch()
    done = make("web", f"BUILD={tmp_path}/build", PATH=path)
    assert done.returncode != 0 and "install" not in (tmp_path / "log").read_text()
    said = done.stderr + pagelab("doctor", env={"PATH": str(path)}).stdout * known_at_first
    assert said.count("package nodejs is too old") == 1 + known_at_first
    assert not [line for line in said.splitlines() if "apt-get install" in line and "node" in line]


def test_a_snap_gets_its_files_in_a_folder_that_it_can_see(tmp_path, monkeypatch):
    snap = tmp_path / "snap/bin/chromium"
    write_script(tmp_path / "chromium-browser", f'[ -x {snap} ] && exec {snap} "$@"')
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    assert (browser.find_chromium(), browser.temporary_root()) == (None, None)
    snap.parent.mkdir(parents=True)
    write_script(snap, "")
    assert browser.find_chromium() == str(snap)
    assert browser.temporary_root() == tmp_path / "home/snap/chromium/common"


def test_a_program_on_linux_does_not_inherit_what_nohup_ignores(on_linux, glibc_program):
    program = glibc_program("#include <signal.h>\nint main(void) { return raise(SIGHUP); }",
                            name="hang_up")
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        assert on_linux(program)[0] == 128 + signal.SIGHUP
    finally:
        signal.signal(signal.SIGHUP, before)


def xz_with_a_dictionary_of_1_gib():
    packed = bytearray(lzma.compress(b"1 2 3\n"))
    packed[16] = 36  # the dictionary's size, in the first block's header, which has a checksum
    packed[20:24] = struct.pack("<I", zlib.crc32(packed[12:20]))
    return packed


@pytest.mark.parametrize("words, status, message", [
    ("run ./large", 125, "not enough memory on the host for large"),
    ("run --file huge echo", 125, "huge is too large"),
    ("run cat <large", 125, "not enough memory on the host for standard input"),
    ("replay --policy lru --frames 2 --trace trace.xz", 2, "memory on the host for unpacking"),
])
def test_a_limit_on_memory_is_named(tmp_path, words, status, message):
    for name, size in [("large", 900 * boot.MIB), ("huge", 5 * boot.GIB)]:
        with open(tmp_path / name, "wb") as file:
            file.truncate(size)
    (tmp_path / "trace.xz").write_bytes(xz_with_a_dictionary_of_1_gib())
    done = subprocess.run(["sh", "-c", f'ulimit -v 200000; "$0" {words}', ROOT / "pagelab"],
                          cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == status and message in done.stderr, done.stderr
