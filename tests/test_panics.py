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

# A student's slips in the paging path: a file, a statement, what comes before it, and the report.
# The page is resident in the first two, so the call would not even have to wait.
SLIPS = [
    ("mm/replacement/sampling.c", "traits->milliseconds++;",
     "fetch_finish(NULL, core_map->vpage);", ("fetch_finish: this may sleep", "during a tick")),
    ("mm/fetch/fetch.c", "    frame_notify();", "fetch_finish(NULL, vpage);",
     ("fetch_finish: this may sleep", "during the completion of a read", "fetch_done")),
    ("mm/cleaning/cleaning.c", "if (frame->request.io != IO_NONE)", "frame_free(frame);",
     ("frame_free: the frame still holds a page", "cleaning_send_off")),
]


def plant_slips(copy):
    """The option `seed` chooses among them."""
    for number, (file, statement, slip, _) in enumerate(SLIPS):
        text = (copy / file).read_text()
        assert text.count(statement) == 1
        chosen = f"if (vm_settings.seed == {100 + number}) {slip}\n"
        text = text.replace(statement, chosen + statement)
        (copy / file).write_text(f'#include "mm/fetch/fetch.h"\n{text}')


# One test, as the copy must be built.
def test_each_mistake_is_reported(tmp_path):
    copy = copy_project(tmp_path / "pagelab")
    (copy / "mm/policy/careless.c").write_text(CARELESS)
    plant_slips(copy)

    def run(mistake=len(REPORTS), seed=1):
        command = f"./pagelab run --timeout 60 -o check=on -o frames=64 -o seed={seed} " \
                  f"-o policy=careless:mistake={mistake} -- loop pages=100 refs=100"
        return subprocess.run(command.split(), cwd=copy, capture_output=True, text=True,
                              stdin=subprocess.DEVNULL)

    assert run().returncode == 0
    results = [(run(mistake), phrases) for mistake, phrases in enumerate(REPORTS)]
    results += [(run(seed=100 + number), slip[-1]) for number, slip in enumerate(SLIPS)]
    for result, phrases in results:
        assert result.returncode == 125, result.stderr
        assert all(phrase in result.stderr for phrase in ("panic: ", *phrases)), result.stderr
