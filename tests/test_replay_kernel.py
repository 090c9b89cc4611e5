"""The kernel engine: real faults, the host engine's answers, and every policy on real programs."""

import gzip
import json
import re
import shlex

import pytest
from replays import (BELADY, EXAMPLES, FIXED, VARIABLE, VARIANTS, counts, engine, example_flags,
                     mixed_string, trace_rows)

from pagelab import engines

PAGE_SIZE = 4096
SPECS = [*FIXED, *VARIANTS, "ws:window=5", "pff:tau=3", "vmin:window=6", "aging:tick=3",
         "lfu:ties=1"]


def replay_all(run, commands, options="", files=()):
    """Replays each list of arguments in one boot, from a shell script, and gives the results."""
    script = "".join(f"replay --json {shlex.join(words)}\n" for words in commands)
    result = run("sh", "script", files={**dict(files), "script": script.encode()}, options=options)
    assert result.status == 0 and all(b"no hand" in line for line in result.stderr.splitlines())
    return json.loads("[" + result.stdout.decode().replace("}\n{", "},{") + "]")


def test_worked_examples(run):
    results = replay_all(run, [[*example_flags(e), "--steps", e["refs"]] for e in EXAMPLES])
    assert len(results) == 18
    for example, result in zip(EXAMPLES, results):
        assert {key: result[key] for key in example["expect"]} == example["expect"], example["name"]


@pytest.mark.parametrize("seed, frames, start, options", [
    (1, 1, "", "daemon=off latency=0"), (2, 4, "3(11) 20(0) >1(01) 7(1)", "check=on prefetch=8"),
    (3, 9, "5(01) >2(1) 0(11)", "bits=emulated scope=local frames=40"),
])
def test_engines_agree_on_every_bit_of_state(run, seed, frames, start, options):
    string = mixed_string(seed, 120)
    commands = [[f"--policy={spec}", *[f"--frames={frames}"] * (spec.split(":")[0] not in VARIABLE),
                 f"--seed={seed}", f"--start={start}", "--tlb=3", "--explain", "--check", string]
                for spec in SPECS]
    results = replay_all(run, commands, options)
    assert len(results) == len(SPECS)
    for words, found in zip(commands, results):
        expected = json.loads(engine("replay", "--json", *words, name="engine").stdout)
        assert found == {**expected, "engine": "kernel", "address": found["address"]}, words[0]


@pytest.mark.parametrize("name", ["lirs-cpp", "lirs-cs", "lirs-gli"])
def test_lirs_traces(run, shared, name):
    rows = [row for row in trace_rows(shared) if row["trace"] == f"{name}.trace.gz"]
    trace = gzip.decompress((shared / f"traces/{name}.trace.gz").read_bytes())
    commands = [[f"--policy={r['policy']}", f"--frames={r['frames']}", "--trace=t"] for r in rows]
    assert len(rows) == 16
    assert list(map(counts, replay_all(run, commands, files={"t": trace}))) == [*map(counts, rows)]


def test_a_million_references(shared):
    wanted = {"trace": "gcc.trace.gz", "policy": "lru", "frames": 32}
    row, = (row for row in trace_rows(shared) if wanted.items() <= row.items())
    trace = engines.References(trace=shared / "traces/gcc.trace.gz")
    assert counts(engines.replay("lru", 32, trace, engine="kernel")) == counts(row)


@pytest.mark.parametrize("policy", [["enhanced-clock", "--frames=4"], ["ws:window=4"]])
def test_each_reported_fault_is_a_page_fault_of_the_processor(pagelab, tmp_path, policy):
    log, stats, string = tmp_path / "interrupts", tmp_path / "stats", mixed_string(5, 100)
    result = pagelab("replay", "--json", "--explain", "--stats", stats, "--policy", *policy, string,
                     env={"QEMU_FLAGS": f"-d int -D {log}"})
    assert result.returncode == 0, result.stderr
    report, counters = json.loads(result.stdout), json.loads(stats.read_text())
    names = list(dict.fromkeys(step["page"] for step in report["steps"]))

    taken = []
    for error, address in re.findall(r"v=0e e=(\w+) .* CR2=(\w+)", log.read_text()):
        index = (int(address, 16) - report["address"]) // PAGE_SIZE
        if 0 <= index < len(names):
            taken.append((names[index], bool(int(error, 16) & 2)))
    assert taken == [(step["page"], step["write"]) for step in report["steps"] if step["fault"]]
    assert len(taken) == report["faults"] > 20

    # Every write-back goes to swap, and every fault on a page that was written back reads it.
    in_swap, reads = set(), 0
    for step in report["steps"]:
        reads += step["fault"] and step["page"] in in_swap
        in_swap.update(step["written"])
    assert (counters["swap_outs"], counters["swap_ins"]) == (report["writebacks"], reads)
    assert reads > 5


def test_the_start_is_in_the_page_table(pagelab, tmp_path):
    log, stats = tmp_path / "interrupts", tmp_path / "stats"
    result = pagelab("replay", "--json", "--stats", stats, "--policy=clock", "--frames=3",
                     "--start=a(1) >b(01) c(0)", "c d b", env={"QEMU_FLAGS": f"-d int -D {log}"})
    report, counters = json.loads(result.stdout), json.loads(stats.read_text())
    pages = [(int(address, 16) - report["address"]) // PAGE_SIZE
             for address in re.findall(r"v=0e .* CR2=(\w+)", log.read_text())]
    # After the start, c needs no fault. Only its dirty bit sends b to swap, whence it comes back.
    assert "".join("abcd"[page] for page in pages if 0 <= page < 4) == "abc" + "db"
    assert (report["faults"], counters["swap_outs"], counters["swap_ins"]) == (2, 1, 1)


def test_several_policies_and_addresses_reach_the_kernel(pagelab):
    words = ["--policy=ws,lru,clock", "--frames=2", "--page-size=256", "--base=16", "--tlb=2",
             "--random=30", "--writes=30", "--warmup=100 2ff"]
    table = engine("replay", *words).stdout.replace("host engine", "kernel engine")
    assert pagelab("replay", *words, env={"COLUMNS": "80"}).stdout == table and "physical" in table


def test_shell_and_launcher_print_the_host_engines_table(shell, pagelab):
    words = ["--policy", "clock", "--frames", "3", "--explain", *BELADY.split(), "2:w"]
    table = engine("replay", *words).stdout.replace("host engine", "kernel engine")
    assert pagelab("replay", *words, env={"COLUMNS": "80"}).stdout == table
    guest = shell()
    assert guest.command("replay " + " ".join(words)).endswith(table)
    assert "unknown policy 'lur'" in guest.command("replay --policy lur --frames 3 1 2")


@pytest.mark.parametrize("options, words, message", [
    ("swap=0", "--policy lru --frames 2 a:w b:w c d", "swap area is full or failing"),
    ("fail-write=1", "--policy lru --frames 2 a:w b c", "swap area is full or failing"),
    ("frames=32", "--policy lru --frames 30 --random 99 --pages 99", "can spare 24"),
    ("frames=32", "--policy ws --random 99 --pages 99", "more frames than the system can spare"),
])
def test_a_replay_that_cannot_be_exact_is_refused(run, options, words, message):
    result = run("replay", "--json", *words.split(), options=f"{options} check=on")
    assert (result.status, result.stdout) == (2, b"") and message in result.stderr.decode()


def test_the_replay_calls_withstand_misuse(run, program):
    result = run(program("replay_misuse"), *SPECS, options="check=on latency=10")
    assert (result.status, result.stdout, result.stderr) == (0, b"survived\n", b"")


@pytest.mark.parametrize("daemon", ["on", "off"])
def test_every_policy_runs_the_whole_system(run, daemon):
    names = [name for name in [*FIXED, *VARIANTS, *VARIABLE] if name not in ("opt", "vmin")]
    script = "".join(f"set policy={name} && random pages=96 refs=300 >/dev/null && echo {name}\n"
                     for name in names)
    result = run("sh", "script", files={"script": script.encode()},
                 options=f"frames=64 daemon={daemon} check=on")
    assert result.stdout.decode().split() == names, result.stderr
    assert result.stats["swap_ins"] > 50 * len(names)


@pytest.mark.parametrize("name", ["opt", "vmin"])
def test_policies_that_need_the_future_cannot_run_the_system(run, name):
    result = run("echo", options=f"policy={name}")
    assert result.status == 125 and b"future" in result.stderr
