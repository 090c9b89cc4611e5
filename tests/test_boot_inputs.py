"""What the kernel reads before a program runs: options, archives and ELF files, at their limits."""

import io
import re
import struct
import tarfile

import pytest

from pagelab import qemu
from pagelab.errors import MACHINE_FAILED


def test_a_value_is_taken_up_to_its_limit_and_no_further(run):
    refused = {"prefetch=1025": "from 0 to 1024", "prefetch=1x": "a whole number",
               "prefetch=": "a whole number", "fail-read=4294967296": "a whole number",
               "fail-read=18446744073709551617": "a whole number", "daemon=o": "are off|on",
               "daemon=offf": "are off|on", "policy=opt": "needs the future",
               "seed=1": "only be set at boot", "late=1": "options are policy latency daemon "}
    taken = ["fail-write=4294967295", "fail-write=0", "latency=90", "placement=next"]
    script = "".join(f"set {word};" for word in [*refused, *taken, "latency", "placement"])
    result = run("sh", "-c", script)
    complaints = result.stderr.decode().splitlines()
    assert len(complaints) == len(refused)
    assert all(words in line for words, line in zip(refused.values(), complaints)), complaints
    assert result.stdout == b"latency=90\nplacement=next\n"


def test_sizes_are_read_in_any_unit_and_shown_in_the_largest(run):
    options = "swap=1g store=0 cache=1028k record=6 stdin=/dev/null"
    result = run("sh", "-c", "set swap store cache stdin", options=options)
    assert result.stdout == b"swap=1024M\nstore=0\ncache=1028K\nstdin=/dev/null\n"


@pytest.mark.parametrize("options, words", [
    ("frames=15 cpus=9", "frames=15: expected a whole number from 16 to 200000"),
    ("record=5", "one instruction can need 6 pages"),
    ("swap=4097", "a multiple of 4K from 0 to 2560M"),
    ("cache=0", "from 4K to 64M"),
    ("cache=65M", "from 4K to 64M"),
    ("swap=M", "a size such as"),
    ("stdin=" + "x" * 128, "longer than 127"),
], ids=lambda text: text[:12])
def test_a_bad_value_at_boot_is_named(run, options, words):
    result = run("echo", options=options)
    assert result.status == MACHINE_FAILED and words in result.stderr.decode()


def test_each_option_that_disappoints_has_its_note(run):
    options = "shootdown=off batch=off turn=9 prefetch=16 frames=64 stdin=absent"
    result = run("echo", options=options)
    assert result.stderr.decode().splitlines() == [
        *(f"pagelab: {option} has no effect with one processor" for option in options.split()[:3]),
        "cannot open the standard input and output: no such file"]
    assert result.status == 126
    warned = run("echo", options="policy=mru cpus=2 shootdown=off").stderr.decode()
    assert [line.split()[1:3] for line in warned.splitlines()] == [
        ["policy=mru", "cannot"], ["shootdown=off", "corrupts"]]


def test_defaults_shrink_to_fit_and_what_was_asked_for_does_not(run):
    small = ["-m", "32"]
    result = run("echo", options="store=12M", qemu_flags=small)
    assert re.search(rb"machine, frames=1024 swap=[48]M store=12M huge-pages=[01]\n", result.stderr)
    said = run("echo", options="swap=64M", qemu_flags=small).stderr.decode()
    assert re.search(r"these options need [67]\d MiB, and [23]\d MiB is free", said)


def test_a_shell_that_ends_is_replaced_unless_it_could_not_start(shell, terminal, tmp_path):
    assert "the shell has ended; starting another" in shell().command("exit")
    for allocation in ("1", "9"):  # for its process, and then within it
        (folder := tmp_path / allocation).mkdir()
        command = qemu.direct_boot(folder, {"fail-alloc": allocation}, [], {})
        said = terminal([*command, "-serial", "stdio"], cwd=folder).finish()
        assert re.fullmatch("cannot .*: out of memory\n", said)


def archive_of(*members):
    """Each member is a name and its contents. One without any is a folder."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        for name, data in members:
            member = tarfile.TarInfo(name)
            member.type, member.size = tarfile.REGTYPE if data else tarfile.DIRTYPE, len(data)
            archive.addfile(member, io.BytesIO(data))
    return packed.getvalue()


def boot_with(run, path, archive, *argv):
    path.write_bytes(archive)
    return run(*argv, qemu_flags=["-initrd", f"programs.tar,{path}"])


def test_an_archive_may_have_folders_long_names_and_a_short_end(run, tmp_path):
    name = "tmp/" + "n" * 100  # the folder goes into a field of its own
    archive = archive_of(("tmp", b""), (name, b"one" * 171), ("./two", b"2"))[:7 * 512]
    result = boot_with(run, tmp_path / "more.tar", archive, "cat", name, "two")
    assert (result.stdout, result.stderr) == (b"one" * 171 + b"2", b"")


@pytest.mark.parametrize("archive, words", [
    (archive_of(("a", b"1"))[:1023], "module 2: it is truncated\n"),
    (b"b" + archive_of(("a", b"1"))[1:], "module 2: it is damaged"),
    (archive_of(("a/b", b"1")), "holds a/b, but"),
], ids=["cut", "damaged", "in a folder"])
def test_a_bad_archive_is_named(run, tmp_path, archive, words):
    result = boot_with(run, tmp_path / "more.tar", archive, "echo")
    assert result.status == MACHINE_FAILED and words in result.stderr.decode()


BASE, LOAD, READ_RUN, READ_WRITE = 0x10000, 1, 5, 6
CODE_OFFSET, FILE_SIZE = 0x800, 0x1010
# It exits with the byte at an address: movzx ebx, byte [ADDRESS]; mov eax, 1; int 0x80.
CODE = b"\x0f\xb6\x1d%b\xb8\1\0\0\0\xcd\x80"
TEXT = (LOAD, 0, BASE, 0x900, 0x900, READ_RUN)


def elf(*segments, look_at=BASE, entry=BASE + CODE_OFFSET, table=52, identity=b"\1\1", kind=2,
        stride=32):
    """A segment is its type, offset, address, sizes in the file and in memory, and flags."""
    image = bytearray(b"\7" * FILE_SIZE)
    struct.pack_into("<4s12sHHIIIIIHHH", image, 0, b"\x7fELF", identity, kind, 3, 1, entry, table,
                     0, 0, 52, stride, len(segments))
    for index, (type_, offset, address, *rest) in enumerate(segments):
        struct.pack_into("<7I", image, table + 32 * index, type_, offset, address, 0, *rest)
    struct.pack_into("14s", image, CODE_OFFSET, CODE % struct.pack("<I", look_at))
    return bytes(image)


def zeros(count):
    return [(LOAD, 0, BASE + 0x1000 * (1 + i), 0, 1, READ_WRITE) for i in range(count)]


DATA = (LOAD, 0x1000, 0x21000, 8, 0x1001, READ_WRITE)
TOP = 0xBF000000
# An exit status, or the words of a refusal.
PROGRAMS = {
    "lowest": (elf(TEXT), 0x7F),
    "data": (elf(TEXT, DATA, look_at=0x21007), 7),
    "first-zero": (elf(TEXT, DATA, look_at=0x21008), 0),
    "last-zero": (elf(TEXT, DATA, look_at=0x22000), 0),
    "beyond": (elf(TEXT, DATA, look_at=0x23000), 139),
    "no-zeros": (elf(TEXT, (LOAD, 0x1000, 0x21000, 8, 8, READ_WRITE), look_at=0x21008), 7),
    "no-access": (elf(TEXT, (LOAD, 0, 0x21000, 8, 8, 0), look_at=0x21000), 139),
    "whole-file": (elf((LOAD, 0, BASE, FILE_SIZE, FILE_SIZE, READ_RUN)), 0x7F),
    "only-zeros": (elf(TEXT, (LOAD, 9999, 0x21001, 0, 9, READ_WRITE), look_at=0x21001), 0),
    "ignored": (elf(TEXT, (4, 9999, 0, 9, 9, 0), (LOAD, 0, 0, 0, 0, 0)), 0x7F),
    "highest": (elf(TEXT, (LOAD, 0, TOP - 1, 0, 1, READ_WRITE), look_at=TOP - 1), 0),
    "most": (elf(TEXT, *zeros(15)), 0x7F),
    "late-table": (elf(TEXT, table=0x1000 - 32), 0x7F),
    "too-late-table": (elf(TEXT, table=0x1000 - 31), "not in its first page"),
    "too-many": (elf(TEXT, *zeros(16)), "more than 16"),
    "too-low": (elf((LOAD, 0, BASE - 1, 0, 1, READ_WRITE), TEXT), "outside the addresses"),
    "too-high": (elf(TEXT, (LOAD, 0, TOP - 1, 0, 2, READ_WRITE)), "outside the addresses"),
    "too-long": (elf((LOAD, 0, BASE, FILE_SIZE + 1, 0x2000, READ_RUN)), "a segment runs past"),
    "entry-beyond": (elf(TEXT, entry=BASE + 0x900), "entry point is in no segment"),
    "big-endian": (elf(TEXT, identity=b"\1\2"), "not an i386"),
    "no-class": (elf(TEXT, identity=b"\0\1"), "not an i386"),
    "object": (elf(TEXT, kind=1), "not an executable"),
    "movable": (elf(TEXT, kind=3), "position-independent"),
    "wide-table": (elf(TEXT, stride=56), "the wrong size"),
    "only-magic": (b"\x7fELF", "inside the ELF header"),
    "only-header": (elf(TEXT)[:52], "program headers run past"),
}


def test_each_rule_for_a_program_holds_on_both_sides_of_its_limit(run, program):
    files = {name: image for name, (image, _) in PROGRAMS.items()}
    result = run(program("exec_each"), *files, files=files, options="check=on")
    statuses = dict(re.findall(r"^(\S+) status (\d+)", result.stdout.decode(), re.M))
    refusals = dict(re.findall(r"^cannot run (\S+): (.*)", result.stderr.decode(), re.M))
    for name, (_, outcome) in PROGRAMS.items():
        if isinstance(outcome, int):
            assert statuses.get(name) == str(outcome), name
        else:
            assert outcome in refusals.get(name, ""), name
