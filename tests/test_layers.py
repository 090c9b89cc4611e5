"""The check of `make lint` that calls and includes point one way."""

import shutil

import layers
import pytest
from layers import Use

from pagelab import build


@pytest.fixture(scope="module")
def uses():
    objects = build.ensure("debug/kernel.elf") / "debug/kernel-obj"
    return [*layers.includes(build.ROOT), *layers.calls(build.ROOT, objects)]


def test_it_sees_calls_and_includes_and_finds_them_in_order(uses):
    assert Use("mm/fault", "mm/fetch/cow", "copy_on_write") in uses
    assert Use("mm/fault", "mm/fetch/cow", "mm/fetch/cow.h") in uses
    assert layers.problems(uses, layers.parts(build.ROOT)) == []


@pytest.mark.parametrize("added, complaint", [
    (Use("mm/swap/device", "mm/fetch/fetch", "fetch_done"), "mm/fetch lies above mm/swap"),
    (Use("mm/structures/frame", "mm/structures/vpage", "vpage_hold"), "frame uses vpage_hold"),
    (Use("arch/x86/mmu", "kernel/console", "console_write"), "console lies above arch"),
    (Use("kernel/process/sched", "kernel/files/pipe", "pipe_open"), "kernel/files lies above"),
    (Use("kernel/process/sched", "kernel/process/sleep", "sched_wake"), "sched uses sched_wake"),
    (Use("mm/extra", "lib/list", "lib/list.h"), "mm/extra is in no part"),
])
def test_one_use_that_points_upwards_is_named(uses, added, complaint):
    assert complaint in "\n".join(layers.problems([*uses, added], layers.parts(build.ROOT)))


def test_the_kernel_is_held_to_the_headers_that_mm_offers(uses, tmp_path):
    assert list(layers.past_the_way_in(build.ROOT, uses)) == []
    for folder in ("arch", "lib", "mm"):
        shutil.copytree(build.ROOT / folder, tmp_path / folder)
    (tmp_path / "kernel").mkdir()
    (tmp_path / "kernel/nosy.c").write_text("/* frame_free() */ vm_review(); frame_is_pinned(0);")
    nosy = [Use("kernel/nosy", "mm/structures/frame", how)
            for how in ("core_map", "mm/structures/frame.h")]
    assert [line.split()[2] for line in layers.past_the_way_in(tmp_path, nosy)] == [
        "core_map,", "frame_is_pinned,", "mm/structures/frame.h,"]


def test_the_first_reading_is_as_long_as_the_manual_says(tmp_path):
    assert list(layers.first_reading(build.ROOT)) == []
    for folder in ("arch", "docs", "mm"):
        shutil.copytree(build.ROOT / folder, tmp_path / folder)
    with (tmp_path / "mm/structures/frame.c").open("a") as file:
        file.write("\n" * 200)
    assert "says 2000" in "".join(layers.first_reading(tmp_path))
