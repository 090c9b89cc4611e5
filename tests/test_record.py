"""`pagelab record`: the string is the program's, as Valgrind sees it too."""

import gzip
import subprocess

import pytest

from pagelab import engines

STRIDES = """
static volatile char pages[40][4096] __attribute__((aligned(4096)));
int main(void)
{
    for (int i = 0; i < 40; i++)
        pages[i * 7 % 40][i];
    for (int i = 0; i < 40; i += 2)
        pages[i][0] = 1;
    __builtin_printf("%p\\n", pages);
    return 3;
}
"""


def record(pagelab, path, *words):
    result = pagelab("record", "--output", path, *words)
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        comment, *lines = file.read().splitlines()
    assert comment.startswith("# ") and f"has {len(lines):,} references" in result.stderr
    return result, [(int(address, 16), access) for address, access in map(str.split, lines)]


def lru_faults(trace, sizes):
    results = engines.sweep([("lru", frames) for frames in sizes], engines.References(trace=trace))
    return [result["faults"] for result in results]


@pytest.mark.parametrize("options", [[], ["-o", "frames=16", "-o", "check=on"]])
def test_a_known_string_comes_back_in_order(pagelab, glibc_program, tmp_path, options):
    program = glibc_program(STRIDES, name="strides")
    result, string = record(pagelab, tmp_path / "trace.gz", *options, program)
    start = int(result.stdout, 16)
    ours = [((address - start) // 4096, access) for address, access in string
            if 0 <= address - start < 40 * 4096]
    assert ours == [(i * 7 % 40, "R") for i in range(40)] + [(i, "W") for i in range(0, 40, 2)]
    assert result.returncode == 3


def test_lru_agrees_with_valgrind_within_5_percent(pagelab, glibc_program, tmp_path):
    program, ours, theirs = glibc_program("docs/labs/tally.c"), tmp_path / "a", tmp_path / "b"
    try:
        native = subprocess.run([program], capture_output=True, text=True, check=True)
    except OSError:
        pytest.skip("this host cannot run i386 programs")
    lackey = ["valgrind", "--tool=lackey", "--trace-mem=yes", f"--log-file={theirs}", program]
    subprocess.run(lackey, capture_output=True, check=True, timeout=300)
    assert record(pagelab, ours, program)[0].stdout == native.stdout
    sizes = [32, 40, 48, 56, 64, 72, 96, 128, 256, 512]
    expected = lru_faults(theirs, sizes)
    assert expected[0] > 10 * expected[-1]  # more than first touches is being compared
    assert lru_faults(ours, sizes) == pytest.approx(expected, rel=0.05)


def test_processes_keep_their_pages_apart(pagelab, tmp_path):
    result, string = record(pagelab, tmp_path / "trace", "sh", "-c", "loop 50 0 procs=2\necho")
    sizes = [len({address for address, _ in string if address >> 32 == n}) for n in range(4)]
    assert max(sizes[:2]) < 50 < min(sizes[2:]) and "processes" in result.stderr
    assert lru_faults(tmp_path / "trace", [1000]) == [len({address for address, _ in string})]


def test_a_huge_page_is_one_page_and_traps_again(pagelab, tmp_path):
    words = ["-o", "check=on", "loop", "pages=8192", "refs=8192", "work=0", "writes=0", "huge=1"]
    result, string = record(pagelab, tmp_path / "trace", *words)
    written = [address for address, access in string if address % (4 << 20) == 0 and access == "W"]
    huge = sorted(set(written))[:8]
    assert result.returncode == 0 and len(huge) == 8
    assert {address for address, access in string if access == "R"} >= set(huge)
    assert len({address for address, _ in string}) < 30


def test_a_killed_program_keeps_its_string(pagelab, tmp_path):
    result, string = record(pagelab, tmp_path / "trace", "segv", "null")
    assert result.returncode == 139 and string


@pytest.mark.parametrize("words, status, complaint", [
    (["-o", "record=0", "echo"], 125, "nothing to write"),
    (["-o", "record=3", "echo"], 125, "one instruction can need 6 pages"),
    (["--stats", "kept", "echo"], 125, "twice"),
    (["--file", "kept", "cat", "kept"], 125, "an input"),
    (["nonesuch"], 127, "no such program"),
    ([], 125, "name a program"),
])
def test_mistakes_lose_nothing(pagelab, tmp_path, words, status, complaint):
    (tmp_path / "kept").write_text("precious")
    result = pagelab("record", "--output", "kept", *words, cwd=tmp_path)
    assert result.returncode == status and complaint in result.stderr
    assert (tmp_path / "kept").read_text() == "precious"
