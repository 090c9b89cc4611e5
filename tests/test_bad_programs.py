"""Files that are not static i386 executables are refused with the cause, and never do harm."""

import errno
import random
import re
import struct
import subprocess

import pytest

from pagelab import build

CANNOT_EXECUTE = 126
COMPILER = "(i686-linux-gnu-gcc|gcc -m32) -static"
SEGMENT_FIELDS = "type offset address physical file_size memory_size flags alignment".split()


@pytest.fixture(scope="module")
def good(tmp_path_factory):
    stripped = tmp_path_factory.mktemp("good") / "good"
    echo = build.ensure("user/echo") / "user/echo"
    subprocess.run([build.cross_tool("strip"), "-o", stripped, echo], check=True)
    return stripped.read_bytes()


def patched(image, offset, layout, value):
    data = bytearray(image)
    struct.pack_into(layout, data, offset, value)
    return bytes(data)


def with_first_segment(image, **fields):
    (table,) = struct.unpack_from("<I", image, 28)
    for name, value in fields.items():
        image = patched(image, table + 4 * SEGMENT_FIELDS.index(name), "<I", value)
    return image


@pytest.fixture(scope="module")
def bad(good, tmp_path_factory):
    """By name: the file, and what its refusal must say."""
    dynamic = tmp_path_factory.mktemp("dynamic") / "dynamic"
    subprocess.run([*build.linux_compiler(), "-x", "c", "-o", dynamic, "-"],
                   input=b"int main(void) { return 0; }", check=True)
    return {
        "wide": (patched(good, 4, "B", 2), f"64-bit.*{COMPILER}"),
        "dynamic": (dynamic.read_bytes(), f"dynamically linked.*{COMPILER}"),
        "empty": (b"", "not an ELF"),
        "text": (b"words, and enough of them to fill an ELF header twice over" * 2, "not an ELF"),
        "cut-in-header": (good[:30], "truncated"),
        "cut-in-table": (good[:60], "truncated"),
        "cut-in-text": (good[:1000], "truncated"),
        "arm": (patched(good, 18, "<H", 40), "processor|not an i386"),
        "no-segments": (patched(good, 44, "<H", 0), "malformed"),
        "offset-wraps": (with_first_segment(good, offset=0xFFFFF000), "truncated|malformed"),
        "overfull": (with_first_segment(good, memory_size=1), "malformed"),
        "in-kernel": (with_first_segment(good, address=0xC0100000), "malformed"),
        "size-wraps": (with_first_segment(good, memory_size=0xFFFFF000), "malformed"),
        "misaligned": (with_first_segment(good, address=0x07000001), "malformed"),
    }


def test_the_launcher_refuses_them(pagelab, bad, tmp_path):
    for name, (image, cause) in bad.items():
        (tmp_path / name).write_bytes(image)
        done = pagelab("run", "--", tmp_path / name)
        assert (done.returncode, done.stdout) == (CANNOT_EXECUTE, ""), name
        assert re.search(f"{name}.*({cause})", done.stderr), done.stderr


def test_execve_refuses_them_and_the_caller_lives_on(run, program, good, bad):
    files = {name: image for name, (image, _) in bad.items()}
    result = run(program("exec_each"), *files, "good", files={**files, "good": good},
                 options="check=on")
    assert result.stdout.decode().splitlines() == [
        *(f"{name} error {errno.ENOEXEC}" for name in files),
        "good status 0",
        "the witness is unharmed",
    ]
    for name, (_, cause) in bad.items():
        assert re.search(f"{name}.*({cause})", result.stderr.decode()), result.stderr.decode()


def mutated(chance, image):
    (table,), (count,) = struct.unpack_from("<I", image, 28), struct.unpack_from("<H", image, 44)
    edges = [0, 1, 0xFFF, 0x1000, len(image), 0x08048000, 0x7FFFFFFF, 0xBF800000, 0xBFFFF000,
             0xC0000000, 0xC0100000, 0xFFFFF000, 0xFFFFFFFF]
    for _ in range(chance.randint(1, 3)):
        offset = chance.randrange(16, table + 32 * count, 4)
        (old,) = struct.unpack_from("<I", image, offset)
        new = chance.choice([chance.choice(edges), old ^ 1 << chance.randrange(32)])
        image = patched(image, offset, "<I", new)
    return image


def with_random_code(chance, image):
    entry, table = struct.unpack_from("<II", image, 24)
    offset, address = struct.unpack_from("<II", image, table + 4)
    return patched(image, entry - address + offset, "64s", chance.randbytes(64))


def test_mutated_programs_do_no_harm(run, program, good):
    chance = random.Random(1)
    files = {f"m{number}": mutated(chance, good) for number in range(200)}
    files |= {f"r{number}": with_random_code(chance, good) for number in range(200)}
    result = run(program("exec_each"), *files, files=files, options="check=on frames=64")
    assert result.status == 0, result.stderr.decode(errors="replace")[-2000:]
    *lines, last = result.stdout.decode().splitlines()
    assert (len(lines), last) == (len(files), "the witness is unharmed")
    outcomes = {line.split(maxsplit=1)[1] for line in lines}
    assert outcomes >= {f"error {errno.ENOEXEC}", "status 0", "status 132", "status 139"}
