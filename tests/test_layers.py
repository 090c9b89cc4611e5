"""The check of `make lint` that calls and includes point one way."""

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
    (Use("arch/x86/mmu", "kernel/console", "console_write"), "kernel lies above arch"),
    (Use("mm/extra", "lib/list", "lib/list.h"), "mm/extra is in no part"),
])
def test_one_use_that_points_upwards_is_named(uses, added, complaint):
    assert complaint in "\n".join(layers.problems([*uses, added], layers.parts(build.ROOT)))
