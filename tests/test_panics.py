"""A mistake in kernel code ends in a report that says where it was made, not in a reboot."""

import subprocess

from scratch import copy_project

CARELESS = """
#include "mm/policy/policy.h"

static int descend(volatile char *above)
{
    volatile char local[200] = {above[0]};
    return local[0] == 1 ? 0 : descend(local) + local[1];
}

static struct page *careless_victim(struct pool *pool)
{
    switch (pool->params[0]) {
    case 0:
        return (struct page *)descend("");
    case 1:
        *(volatile char *)careless_victim = 0;
        break;
    case 2:
        *(volatile char *)(uintptr_t)(pool->pages / 1000 + 16) = 0;
        break;
    case 3:
        policy_alloc(100);
        break;
    case 4:
        pool->slots[pool->slot_count - 1]->slot = 0;
    }
    return pool_advance_hand(pool);
}

POLICY(careless) = {.name = "careless", .summary = "", .victim = careless_victim,
                    .params = {{"mistake", "", 0, 0, 5}}};
"""

REPORTS = [
    ("double fault", "overflowed into its guard page", "descend"),
    ("page fault in the kernel: write to 0xc01", "careless_victim", "mm/policy/careless.c:16"),
    ("page fault in the kernel: write to 0x00000010", "mm/policy/careless.c:19", "process: swapd"),
    ("check:", "have leaked"),
    ("policy careless", "claims slot 0"),
]


# One test, as the copy must be built.
def test_each_mistake_is_reported(tmp_path):
    copy = copy_project(tmp_path / "pagelab")
    (copy / "mm/policy/careless.c").write_text(CARELESS)

    def run(mistake):
        command = f"./pagelab run --timeout 60 -o check=on -o frames=64 " \
                  f"-o policy=careless:mistake={mistake} -- loop pages=100 refs=100"
        return subprocess.run(command.split(), cwd=copy, capture_output=True, text=True,
                              stdin=subprocess.DEVNULL)

    assert run(len(REPORTS)).returncode == 0
    for mistake, phrases in enumerate(REPORTS):
        result = run(mistake)
        assert result.returncode == 125, result.stderr
        assert all(phrase in result.stderr for phrase in ("panic: ", *phrases)), result.stderr
