"""What load control promises, beyond the plain cases in test_strategies.py."""

import pytest

from bench import generated
from bench.job import parse_report
from bench.runner import program as bench_program

MS = 1_000_000
each_controller = pytest.mark.parametrize("controller", ["on", "textbook"])


@pytest.fixture
def scene(probe):
    return lambda *scenario, **how: probe("load", *scenario, **how)


@each_controller
def test_napping_jobs_all_get_their_turns_within_the_bound(scene, controller):
    steps = scene("napping", 12, 50, options=f"frames=256 check=on load-control={controller}")
    bursts, stats = list(vars(steps["bursts"]).values()), steps["result"].stats
    assert stats["suspensions"] > 12 and min(bursts) > max(bursts) / 4
    assert stats["longest_suspension_ns"] < 2 * 24 * 256 * 100_000


def test_control_moves_the_bottleneck_from_the_device_to_the_processor(scene):
    """Without it, chance decides how many jobs keep their pages, and so how much work is done."""
    def busy_shares(setting):
        steps = scene("napping", 10, 50, options=f"frames=256 load-control={setting}")
        stats = steps["result"].stats
        device_ns = (stats["swap_ins"] + stats["swap_outs"]) * 100_000
        return (sum(vars(steps["bursts"]).values()) * MS / stats["elapsed_ns"],
                device_ns / stats["elapsed_ns"])

    (work, device), (work_without, device_without) = busy_shares("on"), busy_shares("off")
    assert device_without > 0.9 and work_without < work
    assert device < 0.5 and work > 0.7


@pytest.mark.parametrize("pages", [150, 240])
def test_processes_that_wait_for_each_other_are_not_kept_apart(scene, pages):
    on, off = (scene("ping-pong", pages, options=f"frames=256 load-control={setting}")["result"]
               for setting in ("on", "off"))
    assert on.stats["elapsed_ns"] < off.stats["elapsed_ns"] + 20 * MS


def test_only_the_textbook_suspends_for_pages_that_are_not_used_again(scene):
    on, textbook = (scene("fill-and-forget", 150, options=f"frames=256 load-control={setting}")
                    ["end"] for setting in ("on", "textbook"))
    assert on.demand > 256 and on.swap_outs > 100 and on.suspensions == 0
    assert textbook.demand <= 256 and textbook.suspensions > 0


def test_the_controller_can_be_changed_while_jobs_are_suspended(scene):
    steps = scene("switching", options="frames=256 check=on")
    assert vars(steps["suspended"]) == {"textbook": 2, "on": 2, "off": 0}


def work_rate(run, arguments, **options):
    result = run(bench_program("workload"), *arguments.split(), options=options)
    assert result.status == 0, result.stderr
    report = parse_report(result.stdout.decode())
    assert report["least_work"] > 0
    return report["work"] / report["elapsed"]


def test_a_process_larger_than_memory_keeps_nobody_waiting(run):
    arguments = "pages=300 writes=2500 + count=3 pages=50 writes=12000"
    on, off = (work_rate(run, arguments, frames=256, **{"load-control": setting})
               for setting in ("on", "off"))
    assert on > 0.9 * off


def test_a_small_process_that_starts_with_a_crowd_does_not_wait_for_the_crowds_turns(run):
    arguments = "count=16 + interactive=1 pages=32 writes=500 nap=50 limit=1000"
    result = run(bench_program("workload"), *arguments.split(), options="frames=2048")
    assert parse_report(result.stdout.decode())["answers"] >= 5


def test_the_textbooks_short_turns_do_not_become_thrashing_by_swapping(run):
    """Swapping all who run takes longer than the turn of any one."""
    options = {"frames": 2048, "load-control": "textbook"}
    assert work_rate(run, "count=64 pages=64 writes=20000 limit=1500", **options) > 0.6


@each_controller
@pytest.mark.parametrize("allocation, jobs", [
    ("equal", "count=3 pages=150 writes=30000"),  # the waiting parent must not keep a half
    ("equal", "pages=150 writes=30000 + pages=60 writes=1000 bursts=8 nap=5"),  # the demand fits
    ("proportional", "count=4 pages=90 writes=30000"),
])
def test_under_local_replacement_the_jobs_that_run_fit_their_quotas(run, controller, allocation,
                                                                    jobs):
    options = {"frames": 256, "scope": "local", "allocation": allocation}
    assert work_rate(run, f"{jobs} limit=600", **options, **{"load-control": controller}) > 0.35


@pytest.mark.parametrize("seed", [1001, 1020, 1071])
def test_a_generated_workload_that_thrashes_gains(run, seed):
    job = generated.workload(seed)
    on, off = (work_rate(run, job.arguments, **job.boot_options(), **{"load-control": setting})
               for setting in ("on", "off"))
    assert on > 1.3 * off
