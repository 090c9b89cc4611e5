"""Unmodified Linux programs give Linux's output and exit status, however few the frames."""

import functools
import random
import re
import signal

import pytest

from pagelab import build

PROGRAMS = sorted(path.stem for path in (build.ROOT / "tests/programs/glibc").glob("*.c"))
NEED_PLENTY = {"residency"}  # they count pages that a small memory would evict
INPUT = b"".join(b"%d\n" % number for number in range(0, 100000, 997))
SMALL = "frames=16 check=on"


@pytest.fixture(scope="session")
def built(glibc_program):
    return functools.cache(lambda name: glibc_program(f"tests/programs/glibc/{name}.c", "-lm"))


def wrong_lines(output):
    return [line for line in output.splitlines() if b"WRONG" in line]


@pytest.mark.parametrize("name", PROGRAMS)
def test_program_behaves_as_on_linux(run, built, on_linux, name):
    results = [run(built(name), stdin=INPUT, options=options)
               for options in (["check=on"] if name in NEED_PLENTY else ["", SMALL])]
    for result in results:
        assert (wrong_lines(result.stdout), result.status) == ([], 0), result.stderr.decode()
        assert b"ok " in result.stdout
    assert name in NEED_PLENTY or results[-1].stats["evictions"] > 0

    status, stdout, stderr = on_linux(built(name), stdin=INPUT)
    for result in results:
        assert (result.stdout, result.status) == (stdout, status)
        assert stderr in result.stderr  # the kernel adds a line for each process that it kills


def test_death_by_signal_is_128_plus_its_number(run, built):
    assert run(built("signals"), int(signal.SIGTERM)).status == 128 + signal.SIGTERM


@pytest.fixture(scope="session")
def busybox():
    if build.make(f"{build.FOLDER_NAME}/busybox") != 0:
        pytest.skip("Debian's busybox-static could not be fetched")
    return build.FOLDER / "busybox"


@pytest.mark.parametrize("command", [
    ["sort", "data"],
    ["gzip", "-c", "data"],
    ["bzip2", "-c", "data"],
    ["sha256sum", "data"],
    ["awk", "{ sum[$1] += $2 / 7 } END { for (word in sum) print word, sum[word] }", "data"],
], ids=lambda command: command[0])
def test_busybox_in_128_frames(run, busybox, on_linux, tmp_path, command):
    chance = random.Random(1)
    words = [chance.randbytes(chance.randrange(20, 60)).hex() for _ in range(3000)]
    count = 300 if command[0] == "bzip2" else 6000  # its references have no locality
    lines = (f"{chance.choice(words)} {chance.randrange(1000)}\n" for _ in range(count))
    (tmp_path / "data").write_text("".join(lines))

    result = run(busybox, *command, files=[tmp_path / "data"], options="frames=128")
    assert result.status == 0, result.stderr.decode()
    assert result.stats["evictions"] > 0
    assert (0, result.stdout, result.stderr) == on_linux(busybox, *command)


UNKNOWN_CALL = """
#include <errno.h>
#include <unistd.h>
int main(void) { return syscall(987) != -1 || errno != ENOSYS; }
"""


def test_unknown_call_is_enosys_and_logged_on_request(run, glibc_program):
    caller = glibc_program(UNKNOWN_CALL, name="caller")
    quiet, logged = run(caller), run(caller, options="log-calls=on")
    assert (quiet.status, quiet.stderr) == (0, b"")
    assert logged.status == 0 and b"987" in logged.stderr


def test_the_manual_lists_exactly_the_calls_that_the_kernel_has():
    source = "".join(path.read_text() for path in (build.ROOT / "kernel/syscalls").glob("*.c"))
    served = {name: number for number, name in re.findall(r"_CALL\((\d+), (?:sys_)?(\w+)", source)}
    numbered = re.findall(r"SYS_(\w+) = (\d+)", (build.ROOT / "user/lib/calls.h").read_text())
    assert served == {name.lower(): number for name, number in numbered}
    table = (build.ROOT / "docs/programs.md").read_text().split("| Calls |")[1].split("\n\n")[0]
    assert set(re.findall(r"`(\w+)`", table)) == set(served)
