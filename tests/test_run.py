"""`pagelab run`, as scripts use it: streams, statuses, files, refusals and cleaning up."""

import json
import os
import random
import signal
import struct
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from host import is_running, wait_until

from pagelab import boot, channels, machine
from pagelab.build import ROOT, cross_tool, ensure, linux_compiler

LAUNCHER = ROOT / "pagelab"
SOURCE = r"""
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    setvbuf(stdout, NULL, _IOLBF, 0);
    if (!strcmp(argv[1], "arguments"))
        for (int i = 0; i < argc; i++)
            printf("[%s]", argv[i]);
    if (!strcmp(argv[1], "ask")) {
        int number = -1;
        puts("number?");
        fputs("waiting\n", stderr);
        scanf("%d", &number);
        printf("got %d\n", number);
    }
    if (!strcmp(argv[1], "spin"))
        for (puts("spinning");;)
            ;
    while (!strcmp(argv[1], "yes"))
        puts("y");
    fputs("done\n", stderr);
    return 42;
}
"""
EVERY_BYTE = random.Random(1).randbytes(70_000)  # more than one record holds


@pytest.fixture(scope="module")
def guest(glibc_program):
    return glibc_program(SOURCE, "-w", name="guest")


def test_arguments_streams_and_status(pagelab, guest):
    words = ["arguments", "", "two words", "100%", "%41", "a,b", "--", "-o", "é\n'\"$"]
    done = pagelab("run", "--", guest, *words)
    assert done.stdout == "".join(f"[{word}]" for word in ["./guest", *words])
    assert (done.stderr, done.returncode) == ("done\n", 42)


def test_a_killed_program_gives_its_signal(pagelab):
    done = pagelab("run", "segv")
    assert done.returncode == 128 + signal.SIGSEGV and "segv" in done.stderr


def test_a_file_arrives_byte_for_byte(pagelab, tmp_path):
    (tmp_path / "my data,1").write_bytes(EVERY_BYTE)
    done = pagelab("run", "--file", tmp_path / "my data,1", "--", "cat", "my data,1", text=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, EVERY_BYTE, b"")


def test_input_from_a_pipe_or_a_file_gives_the_same_run(pagelab, tmp_path):
    (tmp_path / "input").write_bytes(EVERY_BYTE)
    with open(tmp_path / "input", "rb") as file:
        runs = [pagelab("run", "--stats", tmp_path / f"{i}.json", "cat", text=False, **how)
                for i, how in enumerate([{"stdin": file}, {"input": EVERY_BYTE}])]
    assert [done.stdout for done in runs] == [EVERY_BYTE, EVERY_BYTE]
    assert (tmp_path / "0.json").read_text() == (tmp_path / "1.json").read_text()


def test_output_before_the_first_read_is_shown_once(pagelab, guest):
    done = pagelab("run", guest, "ask", input="7\n")
    assert (done.stdout, done.stderr) == ("number?\ngot 7\n", "waiting\ndone\n")


def test_input_typed_at_a_terminal(terminal, guest):
    child = terminal([LAUNCHER, "run", guest, "ask"])
    child.expect_exact("Ctrl-D")
    child.send("12\n\x04")
    assert child.finish().endswith("got 12\ndone\n")


def test_an_open_pipe_holds_up_only_a_program_that_reads_it(pagelab):
    outlet, inlet = os.pipe()
    assert pagelab("run", "echo", "hello", stdin=outlet).stdout == "hello\n"
    assert pagelab("run", "--timeout", "1", "cat", stdin=outlet).returncode == 124
    os.close(outlet), os.close(inlet)


def test_equal_runs_at_once_give_equal_counters(pagelab, tmp_path):
    def counters(length):
        folder = tmp_path / ("long name," * length)
        folder.mkdir()
        (folder / "data").write_text("the same")
        done = pagelab("run", "-o", "frames=32", "--file", folder / "data", "--stats", "stats.json",
                       "--", "random", "pages=64", "refs=300", "procs=2",
                       cwd=folder, env={"TMPDIR": str(folder)})
        assert done.returncode == 0, done.stderr
        assert sorted(os.listdir(folder)) == ["data", "stats.json"]
        return json.loads((folder / "stats.json").read_text())

    with ThreadPoolExecutor() as pool:
        first, *others = pool.map(counters, range(1, 5))
    assert others == [first] * 3 and first["swap_ins"] > 0
    assert first.keys() >= {"faults", "zero_fills", "cow_copies", "file_reads", "swap_outs",
                            "rescues", "direct_reclaims", "suspensions", "elapsed_ns", "idle_ns"}


def test_an_empty_option_means_none():
    assert boot.parse_options(["", " ", " frames=64 policy=fifo "]) == {"frames": "64",
                                                                        "policy": "fifo"}


def test_memory_is_sized_to_the_options(run):
    stats = run("echo", options="frames=100000 swap=1G").stats
    assert (stats["frames"], stats["swap_slots"]) == (100_000, 262_144)


def test_qemu_flags_reach_qemu_and_its_log_is_kept(pagelab, tmp_path):
    done = pagelab("run", "echo", cwd=tmp_path, env={"QEMU_FLAGS": "-d cpu_reset -D 'my log'"})
    assert done.returncode == 0 and "CPU Reset" in (tmp_path / "my log").read_text()
    done = pagelab("run", "echo", env={"QEMU_FLAGS": "-nonsense"})
    assert done.returncode == 125 and "-nonsense: invalid option" in done.stderr


@pytest.mark.parametrize("words, status, message", [
    ([], 125, "name a program"),
    (["trash"], 127, "thrash"),
    (["./absent"], 127, "no such program"),
    (["."], 126, "is a folder"),
    (["-o", "frames", "echo"], 125, "KEY=VALUE"),
    (["-o", "colour=red", "echo"], 125, "load-control"),
    (["-o", "policy=best", "echo"], 125, "enhanced-clock"),
    (["-o", "swap=99G", "echo"], 125, "swap"),
    (["-o", "console=serial", "echo"], 125, "make qemu"),
    (["--file", "absent", "echo"], 125, "absent: No such file"),
    (["--file", "data", "--file", "other/data", "echo"], 125, "both be called data"),
    (["--file", "n" * 101, "echo"], 125, "too long"),
    (["--stats", "absent/stats", "echo"], 125, "no folder absent"),
    (["--stats", "data", "--file", "data", "echo"], 125, "an input"),
    (["--disk", "data", "echo"], 125, "mkswap"),
    (["--disk", "other", "echo"], 125, "not a disk image"),
    (["--timeout", "0", "echo"], 2, "more than 0"),
])
def test_refusals(pagelab, tmp_path, words, status, message):
    (tmp_path / "other").mkdir()
    for name in ("data", "other/data", "n" * 101):
        (tmp_path / name).write_text(name)
    done = pagelab("run", *words, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr and "Traceback" not in done.stderr
    assert (tmp_path / "data").read_text() == "data"


def patched(image, offset, layout, value):
    image = bytearray(image)
    struct.pack_into(layout, image, offset, value)
    return image


ADVICE = " ".join([*linux_compiler(), "-static -o bad bad.c"])
FIRST_SEGMENT = 52


@pytest.mark.parametrize("spoil, messages", [
    (lambda image: patched(image, 4, "B", 2), ["64-bit", ADVICE]),
    (lambda image: patched(image, 18, "<H", 40), ["another processor", ADVICE]),
    (lambda image: b"", ["not an ELF"]),
    (lambda image: image[:30], ["truncated"]),
    (lambda image: image[:60], ["truncated"]),
    (lambda image: image[:20_000], ["truncated"]),
    (lambda image: patched(image, 42, "<H", 7), ["malformed", "7 bytes"]),
    (lambda image: patched(image, 44, "<H", 0), ["malformed", "no segment"]),
    (lambda image: patched(image, FIRST_SEGMENT + 20, "<I", 1), ["malformed", "larger"]),
])
def test_a_bad_executable_is_refused_with_the_cause(pagelab, guest, tmp_path, spoil, messages):
    (tmp_path / "bad").write_bytes(spoil(guest.read_bytes()))
    done = pagelab("run", tmp_path / "bad")
    assert done.returncode == 126 and all(message in done.stderr for message in messages)


def test_the_advice_for_a_dynamic_program_works(pagelab, tmp_path):
    (tmp_path / "bad.c").write_text("int main(void) { return 3; }")
    subprocess.run([*linux_compiler(), "-o", "bad", "bad.c"], cwd=tmp_path, check=True)
    done = pagelab("run", "./bad", cwd=tmp_path)
    assert done.returncode == 126 and "dynamically linked" in done.stderr
    subprocess.run(done.stderr.partition("with: ")[2], shell=True, cwd=tmp_path, check=True)
    assert pagelab("run", "./bad", cwd=tmp_path).returncode == 3


def test_swap_goes_to_the_disk_image(pagelab, tmp_path):
    image = tmp_path / "swap, 1.img"
    image.write_bytes(bytes(4 * boot.MIB))
    subprocess.run(["/sbin/mkswap", "-p4096", image], check=True, capture_output=True)
    header = image.read_bytes()[:4096]
    done = pagelab("run", "--disk", image, "-o", "frames=32", "--", "loop", "pages=64", "refs=200")
    assert done.returncode == 0, done.stderr
    assert image.read_bytes()[:4096] == header and any(image.read_bytes()[4096:])


def test_a_backtrace_becomes_functions_and_lines():
    symbols = subprocess.check_output([cross_tool("nm"), ensure("kernel.elf") / "kernel.elf"])
    start = next(int(line[:8], 16) for line in symbols.splitlines() if line[11:] == b"kernel_main")
    output = machine.Output({}, may_restart=False)
    for piece in (b"panic: lost\nback", b"trace: %#x\n" % (start + 1)):
        output.receive(channels.KERNEL, piece)
    lines = output.finish(125).stderr.decode().splitlines()
    function, _, place = lines[2].split()
    file, number = place.split(":")
    assert (lines[0], function, file) == ("panic: lost", "kernel_main", "kernel/boot/main.c")
    assert "kernel_main(" in (ROOT / file).read_text().splitlines()[int(number) - 2]


def start(guest, folder, *flags, mode="spin"):
    """A launcher whose program has begun to run, and the process id of its QEMU."""
    (folder / "tmp").mkdir()
    changes = {"QEMU_FLAGS": f"-pidfile {folder}/pid", "TMPDIR": f"{folder}/tmp"}
    launcher = subprocess.Popen(
        [LAUNCHER, "run", *flags, guest, mode], env={**os.environ, **changes},
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    pid = folder / "pid"
    return launcher, int(wait_until(lambda: pid.exists() and pid.read_text()))


@pytest.mark.parametrize("name, status", [("SIGINT", -2), ("SIGTERM", 143), ("SIGKILL", -9)])
def test_a_signal_leaves_no_qemu(guest, tmp_path, name, status):
    launcher, qemu = start(guest, tmp_path)
    assert launcher.stdout.readline() == b"spinning\n" and is_running(qemu)
    launcher.send_signal(getattr(signal, name))
    assert (launcher.communicate(timeout=60)[1], launcher.returncode) == (b"", status)
    wait_until(lambda: not is_running(qemu))
    assert name == "SIGKILL" or not os.listdir(tmp_path / "tmp")


def test_a_time_out_leaves_no_qemu(guest, tmp_path):
    launcher, qemu = start(guest, tmp_path, "--timeout", "2")
    assert launcher.communicate(timeout=60)[1] == b"pagelab: timed out after 2 s\n"
    assert launcher.returncode == 124 and not is_running(qemu)


def test_a_closed_pipe_ends_the_run_quietly(guest, tmp_path):
    launcher, qemu = start(guest, tmp_path, mode="yes")
    assert launcher.stdout.readline() == b"y\n"
    launcher.stdout.close()
    assert (launcher.stderr.read(), launcher.wait(60)) == (b"", 128 + signal.SIGPIPE)
    assert not is_running(qemu)
