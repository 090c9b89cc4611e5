"""Several processors, and TLB shootdown. `make soak` tortures them at length."""

import json
import re
import shlex
from collections import defaultdict

import pytest
import soak
from test_gdb import PROMPT, make_gdb  # noqa: F401 (a fixture)

from pagelab.build import ROOT

SIGBUS = 128 + 7


@pytest.fixture
def scenario(probe):
    return lambda name, options="": probe("shootdowns", name, options=f"cpus=2 {options}")


def test_the_manual_shows_what_stale_prints(pagelab):
    shown = re.search(r"```console\n(.*?)```", (ROOT / "docs/processors.md").read_text(), re.S)[1]
    statuses = []
    for command, _, expected in (each.partition("\n") for each in shown.split("$ ./pagelab ")[1:]):
        done = pagelab(*command.split())
        assert re.sub(r"processor \d", "", done.stderr + done.stdout) == re.sub(
            r"processor \d", "", expected)
        statuses.append(done.returncode)
    assert statuses == [0, 1]


def test_the_lab_follows_one_shootdown_in_gdb(make_gdb):  # noqa: F811
    """After a stop, a timer may come between any two instructions. This holds wherever it does."""
    page = (ROOT / "docs/labs/8-shootdown.md").read_text()
    start, *steps = "".join(re.findall(r"```console\n(.*?)```", page, re.S)).splitlines()
    gdb = make_gdb(*shlex.split(start.removeprefix("$ make gdb")))
    answers = defaultdict(list)
    for step in (step.removeprefix(PROMPT) for step in steps):
        answers[step.split()[0]].append(gdb(step))
        if step == "info threads":
            answers["stacks"].append(gdb("thread apply all backtrace"))
    sender, answerer = answers["backtrace"]
    assert "replacement_evict" in sender and "writer" in answerer
    assert "smp_enter" in answerer and "in user mode" in answerer
    assert sorted(re.findall(r"running .* (\d)  stale", answers["procs"][0])) == ["0", "1"]
    assert sorted(re.findall(r"PTE\S+ +\w+ +(present|not present)", answers["thread"][0])) == [
        "not present", "present"]
    assert "interrupt_and_wait" in answers["stacks"][1]
    places = re.findall(r" at (?:\./)?(\w+)/", answers["info"][2])
    assert sorted(places) == ["arch", "mm"]  # the writer's processor is not back in user/


def test_one_processor_needs_no_shootdown(run):
    result = run("stale", options="shootdown=off")
    assert (result.status, result.stats["shootdowns"]) == (0, 0)
    assert b"shootdown=off has no effect with one processor" in result.stderr


@pytest.mark.parametrize("site", ["evict", "clean", "write-protect"])
def test_no_write_is_lost_on_another_processor(scenario, site):
    steps = scenario(site)
    assert steps["disturbed"].shootdowns >= 3
    assert steps["words"].found == steps["words"].added


def test_a_use_on_another_processor_is_noticed_after_a_sweep(scenario):
    steps = scenario("accessed")
    assert steps["swept"].shootdowns == 1  # for 64 pages
    assert steps["referenced"].after >= steps["referenced"].before > 64


@pytest.mark.parametrize("site", ["truncate", "huge"])
def test_a_page_that_is_taken_away_is_gone_on_every_processor(scenario, site):
    assert scenario(site, "huge-pages=1")["other"].status == SIGBUS


def test_a_process_that_has_moved_leaves_nothing_in_the_old_tlb(scenario):
    assert scenario("moved", "cpus=4")["page"].holds == 0


def test_a_kernel_stack_that_another_processor_freed_can_be_used_again(scenario):
    assert scenario("reused-stacks")["children"].ran == 10


def test_a_kill_does_not_wait_for_the_next_tick(scenario):
    assert scenario("kill")["kill"].longest_us < 200


@pytest.mark.parametrize("policy", ["clock", "lru"])
def test_without_batching_a_victim_is_found_among_pages_that_are_all_in_use(scenario, policy):
    grown = scenario("busy-donor", f"batch=off policy={policy} allocation=priority frames=120 "
                     "daemon=off load-control=off latency=0")["grown"]
    assert grown.zero_fills >= 64 and grown.evictions >= 8
    assert grown.shootdowns > 4 * 64  # the hand did go round and round


def test_only_a_processor_that_holds_the_space_is_interrupted(scenario):
    own = scenario("own-space", "cpus=4")["own"]
    assert (own.evictions, own.shootdowns) == (64, 0)


@pytest.mark.parametrize("change", ["eviction", "cleaning", "accessed"])
def test_a_write_that_races_with_a_change_of_its_entry_is_kept(scenario, change):
    assert scenario(f"race-{change}", "cpus=6 turn=1000000 latency=0")["writes"].lost == 0


@pytest.mark.parametrize("real_time", [False, True], ids=["in turns", "in parallel"])
@pytest.mark.parametrize("cpus, batch", [(2, "off"), (4, "on")])
def test_torture_on_several_processors(cpus, batch, real_time):
    options = {"cpus": cpus, "batch": batch, "check": "on", "frames": 48, "latency": 0, "window": 5}
    run = soak.Run("torture", [f"steps={500 if real_time else 1500}"], options, real_time=real_time)
    stats = run.check().stats
    assert stats["swap_outs"] and (real_time or stats["shootdowns"] and stats["suspensions"])


def test_runs_repeat_on_eight_processors(run):
    first, second = (run("torture", "steps=400", options="cpus=8 frames=48") for _ in range(2))
    assert first.status == 0 and first.stats["shootdowns"] > 0
    assert (first.stats, first.stdout) == (second.stats, second.stdout)


def test_the_event_trace_names_the_processors(pagelab, tmp_path):
    trace, stats = tmp_path / "trace.json", tmp_path / "stats.json"
    done = pagelab("run", "-o", "cpus=3 frames=64 latency=0 load-control=off", "--events", trace,
                   "--stats", stats, "--", "thrash", "procs=3", "pages=40", "refs=500")
    assert done.returncode == 0
    events = json.loads(trace.read_text())["traceEvents"]
    for category in ("fault", "daemon"):
        assert len({each["args"]["cpu"] for each in events if each.get("cat") == category}) > 1
    sent = [each["args"] for each in events if each["name"] == "shootdown"]
    assert len(sent) == json.loads(stats.read_text())["shootdowns"] > 0
    assert all(each["cpu"] != each["interrupted"] for each in sent)


def test_ps_and_proc_show_the_processors_under_grub(shell):
    guest = shell("cpus=3", through_grub=True)
    for _ in range(2):
        guest.command("loop pages=1 refs=4000000000 work=1000000 &")
    assert guest.command("cat /proc/cpuinfo").count("processor") == 3
    assert re.findall(r"^cpu(\d) ", guest.command("cat /proc/stat"), re.M) == ["0", "1", "2"]
    for _ in range(100):  # until both have their code in memory
        heading, *rows = map(str.split, guest.command("ps").splitlines())
        running = [row[heading.index("ON")] for row in rows if "running" in row]
        if len(running) == 3:
            break
    assert sorted(running) == ["0", "1", "2"]
    guest.send("vmtop\r")
    guest.expect(r"on CPU \d")


def test_in_parallel_a_program_that_only_computes_is_interrupted_by_its_own_timer(shell):
    """Without that timer, QEMU overlooks an interrupt about once in several hundred commands."""
    guest = shell("cpus=3")
    assert re.search(r"\bturn\W+4000\b", guest.command("set"))
    for _ in range(2):
        guest.command("loop pages=1 refs=4000000000 work=1000000 &")
    assert all(guest.command("echo on") == "on\n" for _ in range(200))


def test_a_machine_with_too_few_processors_is_refused(run):
    result = run("echo", options="cpus=4", qemu_flags=["-smp", "2"])
    assert result.status == 125 and b"cpus=4, but this machine has only 2" in result.stderr


def test_spare_processors_are_left_alone(run):
    result = run("sweeper", "sweeps=3", options="cpus=2", qemu_flags=["-smp", "4"])
    assert b"took 3 shootdowns" in result.stdout
