/* A worker's life, and the steps that start and end processes. */
#include "user/torture/torture.h"

#define CHILD_LIFE 300 /* steps, at most */

uint32_t seat;
static int children[LANES];
static uint32_t child_count;

static bool replace_in_seats(int32_t from, int32_t to, uint32_t *where)
{
    for (*where = 0; *where < LANES; ++*where)
        if (__sync_bool_compare_and_swap(&board->seats[*where], from, to))
            return true;
    return false;
}

static void reap(uint32_t child, int signal)
{
    int pid = children[child];
    uint32_t where;
    children[child] = children[--child_count];
    await(pid, signal);
    replace_in_seats(pid, 0, &where);
    replace_in_seats(-pid, 0, &where);
}

/* The arena starts empty in a new program, and is inherited in a fork. */
static _Noreturn void live(uint32_t life)
{
    static bool arena_mapped;
    for (uint32_t page = 0; !arena_mapped && page < settings.pages; page += 8)
        map_range((struct range){page, MIN(8, settings.pages - page)});
    arena_mapped = true;

    while (life-- && !board->wrong && __sync_fetch_and_sub(&board->steps_left, 1) > 0)
        take_step();
    if (choose(2)) /* otherwise it exits with its last writes in flight */
        for (uint32_t page = 0; page < settings.pages; page++)
            check_page(page);
    while (child_count && choose(4)) /* the rest become orphans */
        reap(0, 0);
    board->seats[seat] = 0;
    exit(0);
}

int fork_helper(void)
{
    uint32_t child_state = random_next(&random_state);
    int pid = must("fork", fork());
    if (pid == 0)
        random_state = child_state;
    return pid;
}

int start_worker(uint32_t life)
{
    int pid = fork_helper();
    if (pid != 0)
        return pid;
    child_count = 0;
    if (!replace_in_seats(0, getpid(), &seat))
        exit(0);
    if (choose(4) == 0)
        syscall(SYS_SETPRIORITY, 0, 0, choose(20));
    live(life);
}

void resume_worker(void)
{
    /* Without its seat it has been marked, and the kill is on its way. */
    if (!replace_in_seats(getpid(), getpid(), &seat))
        exit(0);
    random_state = settings.seed * board->pages_checked + seat;
    live(CHILD_LIFE);
}

void step_fork(void)
{
    uint32_t where;
    if (child_count < COUNT_OF(children) && replace_in_seats(0, 0, &where)) {
        int pid = start_worker(choose(CHILD_LIFE));
        children[child_count++] = pid;
    }
}

/* The child may be suspended, and then so much the better. */
void step_wait(void)
{
    if (child_count)
        reap(choose(child_count), 0);
}

void step_kill(void)
{
    uint32_t child = choose(child_count), where;
    if (!child_count || !replace_in_seats(children[child], -children[child], &where))
        return;
    int signal = choose(2) ? SIGKILL : SIGTERM;
    must("kill", kill(children[child], signal));
    reap(child, signal);
}

void step_exec(void)
{
    char *argv[MAX_WORDS + 2] = {settings.argv[0], RESUME};
    for (int i = 1; settings.argv[i]; i++)
        argv[i + 1] = settings.argv[i];
    must("execve", execv(strchr(argv[0], '/') ? argv[0] : "/bin/torture", argv));
}

/* Three sharers go for the same pages at the same moment, some to read and some to copy. */
void step_stampede(void)
{
    struct range range = choose_range();
    int first = fork_helper(), second = first ? fork_helper() : 0;
    bool writes = choose(2);
    for (uint32_t page = range.first; page < range.first + range.count; page++) {
        if (writes && arena[page].kind != SHARED)
            write_page(page);
        check_page(page);
    }
    if (second == 0)
        exit(0);
    await(first, 0);
    await(second, 0);
}

/* A reference that the record forbids must be fatal, wherever the page happens to be. */
void step_trespass(void)
{
    uint32_t page;
    if (!choose_page(is_not_writable, &page))
        return;
    int trespasser = fork_helper();
    if (trespasser == 0) {
        volatile uint32_t *word = address_of(page);
        uint32_t value = *word;
        if (is_readable(&arena[page]))
            *word = value;
        wrong("a forbidden reference to %p succeeded", word);
    }
    await(trespasser, SIGSEGV);
}

void step_nap(void)
{
    if (choose(2))
        syscall(SYS_SCHED_YIELD);
    else
        sleep_ns(choose(500) * NS_PER_US);
}

void step_switch(void)
{
    char why[MESSAGE_SIZE] = "";
    if (!settings.switch_count)
        return;
    const char *option = settings.switches[choose(settings.switch_count)];
    long result = syscall(SYS_OPTION_SET, option, why);
    if (result == -EINVAL && !settings.harsh)
        wrong("%s was refused: %s", option, why);
}
