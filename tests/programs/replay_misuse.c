/*
 * Uses a replay's region and calls in ways that /bin/replay never does: steps without touches,
 * forks, mappings over the region, and a new replay in the middle of one. Any answer will do, but
 * the kernel must stay consistent and no page may lose its data.
 */
#include "lib/replay_abi.h"
#include "user/lib/user.h"

#define PAGES      12
#define OPERATIONS 120

static uint32_t random_state = 1;
static volatile uint32_t *region;
static uint32_t expected[PAGES];

static volatile uint32_t *word_of(uint32_t page)
{
    return region + page * PAGE_SIZE / sizeof *region;
}

static void start(const char *spec)
{
    char why[MESSAGE_SIZE];
    struct replay_setup setup = {
        .pages = PAGES, .frames = 4, .keep_events = true, .watch_hand = true, .check = true};
    format(setup.spec, sizeof setup.spec, "%s", spec);
    region = (void *)syscall(SYS_REPLAY_START, &setup, why);
    if (mmap_error((void *)region))
        fail("%s: %s", spec, why);
    memset(expected, 0, sizeof expected);
}

static void touch(uint32_t page)
{
    if (*word_of(page) != expected[page])
        fail("page %u holds %x, not %x", page, *word_of(page), expected[page]);
    if (random_below(&random_state, 2))
        *word_of(page) = expected[page] = random_next(&random_state);
}

static void share_with_child(void)
{
    int child = fork();
    for (uint32_t page = 0; page < PAGES; page++)
        touch(page);
    if (child == 0)
        exit(syscall(SYS_REPLAY_VIEW, NULL, NULL) != -EINVAL);
    int status;
    if (waitpid(child, &status, 0) != child || status != 0)
        fail("the child failed, or inherited the replay");
}

static void map_over(uint32_t page, int sharing)
{
    void *place = (void *)word_of(page);
    int flags = sharing | MAP_ANONYMOUS | MAP_FIXED;
    assert(mmap(place, PAGE_SIZE, PROT_READ | PROT_WRITE, flags, -1, 0) == place);
    expected[page] = 0;
}

static void operate(void)
{
    static struct replay_slot slots[PAGES];
    static struct replay_event events[2 * (PAGES + 1) + REPLAY_MOST_VISITS + 2];
    struct replay_step step;
    uint32_t page = random_below(&random_state, PAGES);
    uint32_t choice = random_below(&random_state, 100);
    if (choice < 55) {
        touch(page);
    } else if (choice < 82) {
        syscall(SYS_REPLAY_STEP, page, random_next(&random_state), &step, choice < 60 ? choice : 0);
    } else if (choice < 92) {
        assert(syscall(SYS_REPLAY_VIEW, slots, events) == 0);
    } else if (choice < 98) {
        map_over(page, choice % 2 ? MAP_SHARED : MAP_PRIVATE);
        touch(page);
        map_over(page, MAP_PRIVATE);
    } else {
        share_with_child();
    }
}

int main(int argc, char **argv)
{
    struct replay_step step;
    assert(syscall(SYS_REPLAY_STEP, 0, 0, &step) == -EINVAL);
    for (int i = 1; i < argc; i++) {
        start(argv[i]);
        assert(syscall(SYS_REPLAY_STEP, PAGES, 0, &step) == -EINVAL);
        assert(syscall(SYS_REPLAY_STEP, 0, 0, NULL) == -EFAULT);
        for (int left = OPERATIONS; left > 0; left--)
            operate();
    }
    printf("survived\n");
    return 0;
}
