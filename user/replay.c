/*
 * replay: the lecture's table, from real page faults. This file is the kernel engine's user half:
 * it touches the pages. mm/replay/replay.c is the other half, and replay/ reads and prints.
 */
#include "replay/engine.h"
#include "replay/output.h"
#include "replay/show.h"
#include "user/lib/user.h"

#define WORDS_PER_PAGE (PAGE_SIZE / sizeof(uint32_t))
#define STAMP_STRIDE   389 /* odd, so that a page's stamps visit every word of it */

static const char usage[] =
    "replay --policy SPEC,... [--frames N] [OPTION]... (REFS | --trace FILE | --random LENGTH)\n"
    "Touches pages in the given order, in a region with a pool of its own, and prints the table.\n"
    "  replay --policy lru --frames 3 7 0 1 2:w 0 3     (:w is a write)\n"
    "Input:  --page-size N  --base 10|16  --columns LIST  --chars\n"
    "Random: --pages N  --writes PERCENT  --seed TEXT  --unlike SPEC,...\n"
    "Frames: --frame-numbers LIST  --process-frames LIST\n"
    "TLB:    --tlb ENTRIES  --tlb-policy lru|fifo  --tlb-ways N\n"
    "Before: --start STATE  --warmup REFS\n"
    "Output: --steps  --explain  --quiz  --json  --width COLUMNS";

const struct engine engine = {"kernel", .progress_every = 1u << 15};

static volatile uint32_t *region;
static uint32_t page_count;
static struct buffer write_counts; /* uint32_t for each page */

static void refuse_if_failed(long result, const char *why)
{
    if (result == -ENOSYS)
        refuse("this program needs PageLab's kernel");
    if (result < 0)
        refuse("%s", why[0] ? why : error_text((int)result));
}

void engine_find_policy(const char *text, struct replay_policy *policy)
{
    char why[MESSAGE_SIZE] = "";
    refuse_if_failed(syscall(SYS_REPLAY_POLICY, text, policy, why), why);
}

uintptr_t engine_start(const struct replay_setup *setup)
{
    page_count = setup->pages;
    buffer_fill(&write_counts, page_count * sizeof(uint32_t), 0);

    char why[MESSAGE_SIZE] = "";
    void *start = (void *)syscall(SYS_REPLAY_START, setup, why);
    refuse_if_failed(mmap_error(start), why);
    region = start;
    return (uintptr_t)start;
}

/* Where a page's nth write goes, and what it leaves there. Before the first, all is zero. */
static volatile uint32_t *stamp_place(uint32_t page, uint32_t n)
{
    return &region[page * WORDS_PER_PAGE + n * STAMP_STRIDE % WORDS_PER_PAGE];
}

static uint32_t stamp(uint32_t page, uint32_t n)
{
    return n ? random_next(&page) + n : 0;
}

/* The store comes first, so that a write which faults does so as a write. */
static void touch(uint32_t page, bool writes)
{
    uint32_t *count = (uint32_t *)write_counts.data + page;
    uint32_t before = *count;
    if (writes) {
        ++*count;
        *stamp_place(page, *count) = stamp(page, *count);
    }
    uint32_t found = *stamp_place(page, before);
    if (found != stamp(page, before))
        panic("the page at %p has lost its data: write %u left %x there, but it holds %x",
              (void *)stamp_place(page, 0), before, stamp(page, before), found);
}

void engine_reference(uint32_t number, bool write, uint32_t next_use, uint32_t preset,
                      struct replay_step *step)
{
    touch(number, write);
    long result = syscall(SYS_REPLAY_STEP, number, next_use, step, preset);
    if (result == -ENOMEM)
        refuse("the policy wants more frames than the system can spare; boot with more frames");
    refuse_if_failed(result, "the policy could not be obeyed: the swap area is full or failing, "
                             "or the kernel is out of memory");
}

void engine_view(struct replay_slot *slots, struct replay_event *events)
{
    refuse_if_failed(syscall(SYS_REPLAY_VIEW, slots, events), "");
}

void engine_stop(void)
{
    munmap((void *)region, page_count * PAGE_SIZE);
}

int main(int argc, char **argv)
{
    offer_help(argv, usage);
    struct linux_termios modes;
    progress_wanted = ioctl(STDERR, TCGETS, &modes) == 0;
    replay_main(argv + 1, &kernel_limits);
    return 0;
}
