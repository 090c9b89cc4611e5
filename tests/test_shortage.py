"""Who is killed, and who gets on, when memory is short. See programs/shortage.c."""

import re
from signal import SIGBUS, SIGKILL

import pytest

SMALL = "frames=128 swap=1M"  # 384 pages in all


@pytest.fixture
def shortage(probe):
    def shortage(scenario, options, **how):
        steps = probe("shortage", scenario, options=f"check=on {options}", timeout=30, **how)
        return steps, steps["result"].stats["oom_kills"]

    return shortage


def test_sharers_whose_death_frees_nothing_are_spared(shortage):
    steps, kills = shortage("idle-sharers", SMALL)
    assert (steps["hog"].signal, kills) == (SIGKILL, 1)


def test_a_small_bystander_is_spared_when_all_the_rest_is_shared(shortage):
    steps, kills = shortage("small-bystander", SMALL)
    assert "job" in steps and kills > 0


def test_one_death_serves_all_who_ran_out_together(shortage):
    steps, kills = shortage("many-askers", f"{SMALL} load-control=off")
    assert (steps["hog"].signal, kills) == (SIGKILL, 1)


def test_the_family_that_took_the_kernels_memory_pays_for_it(probe):
    steps = probe("shortage", "kernel-memory", qemu_flags=["-m", "16"],
                  options="frames=1024 swap=1M store=1M huge-pages=0")
    assert steps["bystander"].signal == 0
    kills = steps["result"].stderr.count(b"killed: the kernel is out of memory")
    assert steps["result"].stats["oom_kills"] == kills > 1


NO_SWAP = {"options": "frames=260 swap=0"}
TIGHT = {"qemu_flags": ["-m", "12"], "options": "frames=1024 swap=1M store=1M huge-pages=0"}


@pytest.mark.parametrize("what, machine", [
    pytest.param("forks", NO_SWAP, marks=pytest.mark.varied), ("pages", NO_SWAP),
    ("forks", TIGHT), ("pipes", TIGHT), ("zombies", TIGHT), ("objects", TIGHT),
], ids=lambda value: value if isinstance(value, str) else value["options"][:10])
def test_a_runaway_is_killed_and_the_shell_and_a_bystander_live(run, program, what, machine):
    bystander = "large-bystander" if what in ("pipes", "objects") else "bystander"
    script = f"./victim {bystander} & sleep 0.1; ./runaway {what} & wait %1; exit $?"
    binary = program("runaway").read_bytes()
    result = run("sh", "-c", script, files={"victim": binary, "runaway": binary}, **machine)
    assert (result.status, result.stdout) == (0, b"survived\n"), result.stderr[-500:]
    assert set(re.findall(rb"(\w+) .pid \d+. killed", result.stderr)) == {b"runaway"}


@pytest.mark.parametrize("what, name", [("files", "0" * 230), ("holes", "holes")], ids=len)
def test_files_without_end_leave_room_for_rm(run, program, what, name):
    result = run("sh", "-c", f"./runaway {what}; rm {name} && echo removed",
                 files=[program("runaway")], **TIGHT)
    assert (result.stdout, result.stats["oom_kills"]) == (b"removed\n", 0), result.stderr
    assert result.stats["kernel_peak_bytes"] > 2 << 20


def test_the_owner_of_huge_pages_can_write_to_them_after_fork(shortage):
    steps, _ = shortage("huge-owner", "huge-pages=3")
    assert vars(steps["owner"]) == {"first": 2, "second": 2}
    assert vars(steps["copied"]) == {"before": 1, "after": 1}
    assert steps["child"].signal == SIGBUS


def test_a_busy_loop_does_not_keep_the_progress_token(shortage):
    steps, _ = shortage("beside-a-busy-loop", "frames=16 bits=emulated policy=mru latency=20")
    assert steps["done"].swap_ins > 40


def test_a_suspended_process_does_not_keep_the_progress_token(shortage):
    steps, _ = shortage("suspended-in-trouble", "frames=24 policy=mru latency=50")
    # It takes 0.1 s. If the others waited for the token through a suspension, it would take 0.45.
    assert steps["done"].suspensions > 0 and steps["done"].elapsed_ns < 0.25e9
