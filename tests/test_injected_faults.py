"""Failing allocations and devices, greedy programs and random input: the kernel carries on.

With check=on, a run that ends also shows that every frame, slot and kernel object came back.
"""

import io
import random
import re
import subprocess
import tarfile

import pytest
import soak

from pagelab import build
from pagelab.errors import MACHINE_FAILED

SIGBUS, SIGKILL, ENOSPC = 128 + 7, 128 + 9, 28


def test_a_sample_of_allocations_fail_in_turn():
    count = soak.count_allocations()
    results = [soak.allocation_run(n).check() for n in range(1, count, count // 24)]
    assert {result.status for result in results} >= {soak.RAN_OUT, SIGKILL}
    assert not any(b"no allocation failed" in result.stderr for result in results)


def test_a_failed_write_keeps_the_page():
    options = {"check": "on", "frames": 48, "fail-write": 3}
    assert soak.Run("torture", ["steps=1500"], options).check().stats["io_errors"] > 100


def test_when_every_write_fails_swap_is_as_good_as_absent(run, program):
    result = run(program("greedy"), "memory", options="check=on frames=128 swap=1M fail-write=1")
    assert result.stdout.endswith(b"the witness is unharmed\n"), result.stderr.decode()
    assert (result.stats["swap_outs"], result.stats["oom_kills"]) == (0, 2)


def test_a_failed_read_kills_only_the_process_that_needs_the_page(run, program):
    result = run(program("bad_swap"), options="check=on frames=64")
    assert result.stdout == b"reader: %d\nthe witness is unharmed\n" % SIGBUS
    assert re.fullmatch(rb"bad_swap \(pid \d+\) killed: .* from swap\n", result.stderr)
    assert result.stats["io_errors"] == 1


def greedy(run, program, resource, options, **how):
    """For each of two rounds, how much was taken and how the taker ended."""
    result = run(program("greedy"), resource, options=f"check=on {options}", **how)
    assert result.status == 0, result.stderr.decode()[-2000:]
    assert result.stdout.endswith(b"the witness is unharmed\n")
    rounds = re.findall(rb"took (\d+) status (\d+)", result.stdout)
    assert len(rounds) == 2
    return [(int(taken), int(status)) for taken, status in rounds], result


def test_a_memory_hog_gets_all_there_is_and_is_then_killed(run, program):
    rounds, result = greedy(run, program, "memory", "frames=256 swap=2M")
    for taken, status in rounds:
        assert 256 + 512 - 32 < taken < 256 + 512 and status == SIGKILL
    assert result.stats["oom_kills"] == 2


def test_a_fork_bomb_stops_at_the_process_limit(run, program):
    rounds, _ = greedy(run, program, "processes", "frames=8192")
    assert rounds == [(1024 - 5, SIGKILL)] * 2  # init, swapd, greedy, witness and the first taker


SMALL_MACHINE = "frames=1024 swap=1M store=1M huge-pages=0", {"qemu_flags": ["-m", "16"]}


@pytest.mark.parametrize("resource", ["processes", "tables"])
def test_using_up_the_kernels_memory_harms_nobody_else(run, program, resource):
    options, how = SMALL_MACHINE
    ((first, _), (second, _)), result = greedy(run, program, resource, options, **how)
    assert result.stats["kernel_peak_bytes"] > 6 << 20
    assert second > 0.9 * first > 100


def test_a_full_store_is_enospc(run, program):
    rounds, _ = greedy(run, program, "store", "frames=64 store=1M")
    assert rounds == [(256, ENOSPC)] * 2


@pytest.mark.parametrize("seed", [1, 2])
def test_random_system_calls(seed):
    result = soak.random_calls_run(seed, children=40).check()
    made, succeeded = map(int, re.match(rb"(\d+) calls, (\d+) succeeded", result.stdout).groups())
    assert made > 2000 and succeeded > made / 4


def assert_ran_or_was_refused(result):
    assert b"panic" not in result.stderr, result.stderr.decode(errors="replace")
    if result.status == MACHINE_FAILED:
        assert result.stderr.startswith(b"pagelab: ") and b"stopped" not in result.stderr
    else:
        assert (result.status, result.stdout) == (0, b"booted\n"), result.stderr


def mutated_archive(chance):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        for name in ("first", "second"):
            member = tarfile.TarInfo(name)
            member.size = 512
            archive.addfile(member, io.BytesIO(bytes(512)))
    data = bytearray(buffer.getvalue())
    header = chance.choice([0, 1024])
    offset, text = chance.choice([
        (0, b"x" * 100), (0, b"../a/b\0"), (0, b"/\0"), (0, b"second\0"), (345, b"p" * 155),
        (124, b"77777777777"), (124, b"00000010000"), (124, b"\xff" * 12), (156, b"5"),
        (chance.randrange(512), chance.randbytes(8)),
    ])
    data[header + offset:header + offset + len(text)] = text
    data[header + 148:header + 156] = b" " * 8
    data[header + 148:header + 155] = b"%06o\0" % sum(data[header:header + 512])
    return data[:chance.choice([len(data), len(data), chance.randrange(1, 2048)])]


def test_mutated_boot_archives(run, tmp_path):
    chance, statuses = random.Random(1), set()
    for _ in range(12):
        (tmp_path / "bad.tar").write_bytes(mutated_archive(chance))
        result = run("echo", "booted", options="check=on",
                     qemu_flags=["-initrd", f"programs.tar,{tmp_path / 'bad.tar'}"])
        assert_ran_or_was_refused(result)
        statuses.add(result.status)
    assert statuses == {0, MACHINE_FAILED}


def test_options_at_their_extremes(run):
    """Each value is legal alone. Together they may not fit, and must then be refused."""
    extremes = {
        "frames": [16, 200000], "swap": ["0", "4K", "2560M"], "store": ["0", "2048M"],
        "huge-pages": [0, 192], "cache": ["4K", "12K", "64M"], "cache-ways": [1, 3, 64],
        "colouring": ["on"], "prefetch": [1024], "window": [1, 1000000], "latency": [0, 1000000],
        "scope": ["local"], "seed": [0, 2**32 - 1],
    }
    statuses = set()
    for seed in range(12):
        options = {key: soak.deal(seed, key, values) for key, values in extremes.items()}
        result = run("echo", "booted", options=options)
        assert_ran_or_was_refused(result)
        statuses.add(result.status)
    assert statuses == {0, MACHINE_FAILED}


@pytest.mark.parametrize("parser", ["elf", "archive", "options"])
def test_parser_under_sanitizers(parser):
    fuzzer = build.ensure("fuzz-boot") / "fuzz-boot"
    done = subprocess.run([fuzzer, parser, "1", "50000"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    accepted, refused = map(int, re.findall(r"\d+", done.stdout))
    assert min(accepted, refused) > 2500
