"""The built-in workloads: they survive pressure, show their textbook effect, and notice damage."""

import re

import pytest

RESULT = re.compile(
    r"(\w+): data ok, elapsed ([\d.]+) ms, CPU (\d+)%, (\d+) faults \((\d+) major\)")


def results(result):
    assert result.status == 0, result.stderr
    lines = [RESULT.fullmatch(line) for line in result.stdout.decode().splitlines()]
    return [{"name": m[1], "ms": float(m[2]), "cpu": int(m[3]), "faults": int(m[4]),
             "major": int(m[5])} for m in lines]


def script(run, commands, options):
    return results(run("sh", "-c", " && ".join(commands), options=options))


def test_every_workload_keeps_its_data_under_pressure(run):
    commands = ["loop 100 500", "random 100 1000 procs=2", "hotcold 200 1000", "phases 200 1000",
                "matrix rows 100 1024", "matrix columns 25600 4", "sort 100", "thrash 40 500"]
    lines = script(run, commands, "frames=64 load-control=off")
    assert [line["name"] for line in lines] == [command.split()[0] for command in commands]
    assert all(line["major"] > 30 for line in lines)


def test_a_matrix_faults_once_a_page_by_rows_and_once_a_number_by_columns(run):
    rows, columns = script(run, ["matrix rows 2048 64", "matrix columns 2048 64"],
                           "frames=64 policy=fifo daemon=off")
    pages = 128  # and the check by rows is one more pass; the rest is the program's own pages
    assert 2 * pages <= rows["faults"] <= 2 * pages * 1.15
    assert 65 * pages <= columns["faults"] <= 65 * pages * 1.15


def test_locality_decides_the_faults(run):
    uniform, hot, phased = script(
        run, ["random 200 4000", "hotcold 200 4000 hot=10 share=90", "phases 200 4000 phases=8"],
        "frames=64 policy=clock daemon=off")
    assert 0.65 * 4000 < uniform["major"] < 0.8 * 4000  # 1 - frames / pages
    assert hot["major"] < 0.15 * 4000
    assert 150 <= phased["major"] < 250  # each page comes back once


def test_work_is_that_many_instructions(run):
    """One instruction is one nanosecond. The timer's interrupts add a little."""
    idle, busy = (run("loop", "pages=1", "refs=5000", f"work={work}").stats["elapsed_ns"] / 5000
                  for work in (0, 4000))
    assert 4000 <= busy - idle < 4040


def test_a_timed_run_counts_what_each_process_does_between_its_naps(run):
    """A burst is 100 x 10 us, and then comes a nap of 4 ms. `phases` starts again after refs."""
    result = run("phases", *"pages=8 refs=50 procs=2 work=10000 burst=100 nap=4000".split(),
                 "warmup=20", "ms=200")
    each, rate, machine, verdict = result.stdout.decode().splitlines()
    counts = [int(count) for count in each.split(":")[1].split()]
    assert counts == pytest.approx([4000, 4000], rel=0.05)
    assert int(re.match(r"in 200 ms: (\d+) ", rate)[1]) == pytest.approx(5 * sum(counts), rel=0.01)
    assert re.fullmatch(r"in that time: CPU (39|40|41|42)%, 0 major faults", machine)
    assert 220 < float(RESULT.fullmatch(verdict)[2]) < 225


def test_a_timed_run_fails_if_a_process_dies(run):
    result = run("loop", "pages=100", "procs=2", "ms=50", options="frames=64 swap=0")
    assert result.status == 1 and b"processes did not last" in result.stderr


def test_mistakes_in_the_arguments_are_named(run):
    mistakes = {"loop ms=5 refs=0": "refs cannot be 0", "loop warmup=5": "warmup needs ms",
                "loop burst=0": "burst must be", "records size=6": "a multiple of 4",
                "holes pages=10 largest=11": "cannot fit", "records pages=9": "cannot write"}
    said = run("sh", "-c", "; ".join(mistakes), options="store=16K").stderr.decode().splitlines()
    assert all(words in line for words, line in zip(mistakes.values(), said, strict=True))


def test_pages_that_are_only_read_go_to_swap_once(run):
    reads, writes = (run("loop", 200, 1000, f"writes={share}", options="frames=64").stats
                     for share in (0, 100))
    assert reads["swap_outs"] < 220 and writes["swap_outs"] > 800


def test_load_control_ends_thrash_five_times_sooner(run):
    (on,), (off,) = (results(run("thrash", options=f"load-control={state}"))
                     for state in ("on", "off"))
    assert off["ms"] >= 5 * on["ms"]
    assert off["cpu"] < 10


@pytest.mark.parametrize("damage", ["stale", "foreign", "bit"])
def test_a_damaged_page_is_noticed(run, program, damage):
    result = run(program("damaged_workload"), damage)
    assert result.status == 1 and result.stdout == b""
    assert b"corrupt data" in result.stderr and b"in page 0" in result.stderr


def test_illegal_references_kill_only_their_process(run):
    kinds = ["null", "text", "kernel", "unmapped", "read-only", "stack"]
    result = run("sh", "-c", "".join(f"segv {kind}; echo $?; " for kind in kinds) + "onefault")
    lines = result.stdout.decode().splitlines()
    assert lines[1::2] == ["139"] * len(kinds)
    assert lines[-1].endswith("now holds 42")
    assert result.stderr.count(b"killed by signal 11 (SIGSEGV)") == len(kinds)
