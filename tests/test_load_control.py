"""What load control promises, beyond the plain cases in test_strategies.py."""

import pytest

from bench import generated
from bench.job import parse_report
from bench.runner import program as bench_program

MS = 1_000_000


@pytest.fixture
def scene(probe):
    return lambda *scenario, **how: probe("load", *scenario, **how)


def test_napping_jobs_all_get_their_turns_within_the_bound(scene):
    steps = scene("napping", 12, 50, options="frames=256 check=on")
    bursts, stats = list(vars(steps["bursts"]).values()), steps["result"].stats
    assert stats["suspensions"] > 12 and min(bursts) > max(bursts) / 4
    assert stats["longest_suspension_ns"] < 2 * 24 * 256 * 100_000


def test_napping_jobs_keep_the_processor_busy_where_they_would_thrash(scene):
    on, off = (sum(vars(scene("napping", 10, 50, options=f"frames=256 load-control={setting}")
                        ["bursts"]).values()) for setting in ("on", "off"))
    assert on > 0.7 * 1500 and off < on / 2


@pytest.mark.parametrize("pages", [150, 240])
def test_processes_that_wait_for_each_other_are_not_kept_apart(scene, pages):
    on, off = (scene("ping-pong", pages, options=f"frames=256 load-control={setting}")["result"]
               for setting in ("on", "off"))
    assert on.stats["elapsed_ns"] < off.stats["elapsed_ns"] + 20 * MS


def test_nobody_is_suspended_for_pages_that_are_not_used_again(scene):
    steps = scene("fill-and-forget", 150, options="frames=256")
    assert steps["end"].demand > 256 and steps["end"].swap_outs > 100
    assert steps["end"].suspensions == 0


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


@pytest.mark.parametrize("seed", [1001, 1020, 1071])
def test_a_generated_workload_that_thrashes_gains(run, seed):
    job = generated.workload(seed)
    on, off = (work_rate(run, job.arguments, **job.boot_options(), **{"load-control": setting})
               for setting in ("on", "off"))
    assert on > 1.3 * off
