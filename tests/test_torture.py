"""A short round of the torture program. `make soak` runs a long one."""

import re
import subprocess

import pytest
import soak

from pagelab import build

STEPS = 600


@pytest.mark.parametrize("seed", range(len(soak.POLICIES)))
def test_every_policy_keeps_every_word(seed):
    soak.torture_run(seed, STEPS).check()


def test_it_reaches_every_part_of_the_paging_system():
    options = {"check": "on", "frames": 48, "prefetch": 2, "window": 5}
    result = soak.Run("torture", ["steps=4000"], options).check()
    counters = ("cow_copies file_reads file_writes swap_ins swap_outs rescues huge_faults "
                "write_waits prefetch_used suspensions")
    assert [name for name in counters.split() if not result.stats[name]] == []
    assert re.findall(rb"\S+ 0\b", result.stdout) == [], "kinds of step that were never taken"


@pytest.mark.parametrize("disk", [False, True])
def test_a_failure_gives_the_command_that_repeats_it(tmp_path, disk):
    run = soak.Run("torture", ["steps=200", "switch", "policy=lru"], {"frames": 48}, disk=disk)
    run.statuses = set()
    result = run.start()
    command = run.complaint(result).splitlines()[-1]
    (tmp_path / "pagelab").symlink_to(build.ROOT / "pagelab")
    again = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, input=b"")
    assert (again.returncode, "--disk" in command) == (0, disk)
    assert disk or again.stdout == result.stdout


def test_the_watchdog_notices_a_process_that_gets_nowhere(run):
    result = run("torture", "switch", "latency=1000000", options="frames=64 load-control=off")
    assert result.status != 0 and b"wants to run, but has not run" in result.stderr


def test_linux_passes_too(on_linux):
    status, stdout, stderr = on_linux(build.ensure("user/torture") / "user/torture", "steps=20000")
    assert (status, stderr) == (0, b"")
    assert stdout.endswith(b"every word right\n")
