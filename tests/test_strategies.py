"""Each strategy shows its textbook effect. The scenarios are in programs/strategies.c."""

import json

import pytest


@pytest.fixture
def scene(probe):
    return lambda *scenario, **how: probe("strategies", *scenario, **how)


def test_local_replacement_shields_a_process_from_a_hog(scene):
    def faults(scope, neighbour):
        steps = scene("neighbour", neighbour, options=f"frames=256 load-control=off scope={scope}")
        return steps["after"].faults - steps["before"].faults

    assert faults("local", 1000) == faults("local", 10) == faults("global", 10)
    assert faults("global", 1000) > faults("global", 10) + 3 * 80


@pytest.mark.parametrize("allocation", ["equal", "proportional", "priority"])
def test_quotas_are_a_minimum_and_a_share_of_the_rest(scene, allocation):
    options = f"frames=324 daemon=off load-control=off scope=local allocation={allocation}"
    steps = scene("quotas", options=options)
    processes = [steps[name] for name in ("parent", "small", "large")]
    weights = {
        "equal": [1, 1, 1],
        "proportional": [process.size for process in processes],
        "priority": [20, 30, 10],
    }[allocation]
    for process, weight in zip(processes, weights):
        assert process.quota == pytest.approx(8 + 300 * weight / sum(weights), abs=1)
    for process in processes[1:]:  # the code that they share is in the parent's pool
        assert process.quota - 1 <= process.resident <= process.quota + 12


def test_prefetch_from_swap_pays_in_sequence_and_is_wasted_at_random(scene):
    demand, ahead = (scene("prefetch-swap", options=f"frames=256 prefetch={n}") for n in (0, 7))
    assert demand["sequential"].prefetched == 0 and demand["sequential"].faults >= 1000
    sequential, random = ahead["sequential"], ahead["random"]
    assert 1000 / 8 <= sequential.faults <= 1000 / 8 + 25  # its own code and stack page too
    assert sequential.prefetched == pytest.approx(1000 * 7 / 8, abs=10)
    # A use is counted only when its accessed bit is next read, so this count lags.
    assert sequential.prefetch_used == pytest.approx(sequential.prefetched, rel=0.05)
    assert sequential.prefetch_wasted < 0.01 * sequential.prefetched
    assert sequential.elapsed_ns < demand["sequential"].elapsed_ns / 4
    assert random.prefetch_wasted > 3 * random.prefetch_used
    assert random.swap_ins > 4 * demand["random"].swap_ins


def test_prefetch_from_files(scene):
    files = {name: bytes(64 * 4096) for name in ("mapped", "read")}
    demand, ahead = (scene("prefetch-file", options=f"prefetch={n}", files=files) for n in (0, 7))
    assert (demand["mapped"].faults, ahead["mapped"].faults) == (64, 8)
    for way in ("mapped", "read"):
        assert demand[way].file_reads == ahead[way].file_reads == 64
        assert ahead[way].prefetched == ahead[way].prefetch_used == 56
        assert demand[way].elapsed_ns > 64 * 100_000 > 3 * ahead[way].elapsed_ns


@pytest.mark.parametrize("policy", ["enhanced-clock", "clock", "lru", "nur"])
def test_emulated_bits_evict_the_same_pages_for_more_faults(run, policy):
    refs = "c a:w d b:w e b a:w b c d a e:w f a b:w c f:w d"
    hardware, emulated = (
        run("replay", "--policy", policy, "--frames", 4, "--json", "--steps", refs,
            options=f"bits={bits}")
        for bits in ("hardware", "emulated")
    )
    assert json.loads(emulated.stdout)["faults"] > 8
    assert emulated.stdout == hardware.stdout
    assert hardware.stats["bit_faults"] == 0 < emulated.stats["bit_faults"]
    assert emulated.stats["faults"] - emulated.stats["bit_faults"] == pytest.approx(
        hardware.stats["faults"], abs=2
    )


@pytest.mark.parametrize("fit, holes, largest", [
    ("first", [500, 600, 500, 0], 300),
    ("best", [300, 500, 200, 600], 174),
    ("worst", [600, 500, 600, 0], 300),
    ("next", [500, 600, 600, 0], 300),
])
def test_each_fit_places_the_textbooks_requests(scene, fit, holes, largest):
    steps = scene("placement", options=f"placement={fit}")
    assert list(vars(steps["holes"]).values()) == holes
    assert (steps["left"].holes, steps["left"].largest_hole) == (5, largest)


def test_colouring_removes_conflicts(scene):
    off, on = (scene("colouring", options=f"frames=2048 colouring={c}") for c in ("off", "on"))
    # 384 pages in 16 colours of 8 ways, and the program's own few.
    assert off["first"].colour_conflicts == pytest.approx(384 - 16 * 8, abs=12)
    assert on["first"].colour_conflicts == 0


def test_huge_pages_trade_faults_and_tables_for_internal_fragmentation(scene):
    def effects(huge):
        steps = scene("page-size", huge, options="frames=5000")
        before, dense, sparse = steps["before"], steps["dense"], steps["sparse"]
        return {
            "faults": steps["touched"].faults,
            "tables": dense.page_tables - before.page_tables,
            "huge entries": dense.huge_pages,
            "pages held for four words": sparse.resident - before.resident,
        }

    assert list(effects(0).values()) == [4096, 4, 0, 4]
    assert list(effects(1).values()) == [4, 0, 4, 4096]


def looks(steps):
    return [steps[f"look-{n}"] for n in range(12)]


def test_processes_that_fit_are_left_alone(scene):
    assert scene("turns", 100, options="frames=256")["result"].stats["suspensions"] == 0


def test_processes_that_do_not_fit_are_swapped_out_whole_and_take_turns(scene):
    steps = scene("turns", 180, options="frames=256")
    waiting, running = sorted((steps["first"], steps["second"]), key=lambda p: -p.suspended)
    assert (waiting.suspended, running.suspended) == (1, 0)
    assert waiting.resident < 10 and running.resident >= 180
    for name in ("first_ns", "second_ns"):
        assert sum(getattr(look, name) for look in looks(steps)) > 400e6
    assert max(look.late_ns for look in looks(steps)) < 50e6
    turn = 24 * 190 * 100_000
    assert steps["result"].stats["longest_suspension_ns"] < 1.1 * turn


def test_processes_larger_than_memory_still_run(scene):
    steps = scene("turns", 400, options="frames=256")
    assert all(sum(getattr(look, n) for look in looks(steps)) for n in ("first_ns", "second_ns"))
    assert max(look.late_ns for look in looks(steps)) < 50e6


def test_a_tiny_process_is_not_suspended_in_place_of_a_large_one(scene):
    steps = scene("small-beside-large", options="latency=10")
    assert steps["result"].stats["suspensions"] >= 3
    assert vars(steps["suspensions"]) == {"early": 0, "late": 0}


def test_a_shared_page_counts_once_in_the_demand(scene):
    steps = scene("sharers", options="frames=256")
    assert 200 < steps["running"].demand < 240 and steps["running"].suspensions == 0


def test_a_working_set_follows_use_in_the_processs_own_time_resident_or_not(scene):
    steps = scene("working-set", options="frames=128")
    assert steps["large"].resident < 128 and 400 <= steps["large"].working_set <= 415
    assert 100 <= steps["small"].working_set <= 115
    assert steps["slept"].working_set >= steps["small"].working_set
