/*
 * Why eviction needs a shootdown. The writer keeps running on its processor, and makes no system
 * call, while the evictor throws their shared page out and takes a new page for a secret.
 */
#include "user/lib/inspect.h"

#define SECRET 0x5ec12e75
#define BEFORE 1
#define AFTER  2

enum step {
    STARTING,
    WRITER_HAS_WRITTEN,
    PAGE_IS_EVICTED,
    WRITER_HAS_WRITTEN_AGAIN,
};

static volatile struct {
    enum step step;
    uint32_t writer_cpu, writer_read;
} * board;

static volatile uint32_t *word; /* the first of the shared page */

static void await(enum step step)
{
    while (board->step != step)
        spin_pause();
}

static _Noreturn void writer(void)
{
    board->writer_cpu = this_processor();
    *word = BEFORE; /* its TLB now has the page, as writable and dirty */
    board->step = WRITER_HAS_WRITTEN;
    await(PAGE_IS_EVICTED);
    board->writer_read = *word;
    *word = AFTER;
    board->step = WRITER_HAS_WRITTEN_AGAIN;
    exit(0);
}

static __attribute__((noinline)) void evict(void)
{
    int error = syscall(SYS_MADVISE, word, PAGE_SIZE, MADV_PAGEOUT);
    if (error)
        fail("cannot evict the page: %s", error_text(error));
}

static bool is_wrong(const char *what, volatile void *address, uint32_t found, uint32_t expected)
{
    if (found != expected)
        printf("WRONG: %s: the word at %p holds 0x%x, not 0x%x\n", what, address, found, expected);
    return found != expected;
}

/* Returns whether every word was right. */
static bool try_once(void)
{
    word = allocate_shared_page();
    *word = 0;
    volatile uint32_t *secret = allocate_pages(1);
    board->step = STARTING;
    int pid = fork();
    if (pid < 0)
        fail("cannot fork: %s", error_text(pid));
    if (pid == 0)
        writer();

    await(WRITER_HAS_WRITTEN);
    evict();
    *secret = SECRET; /* this fault gets the frame that was freed last */
    board->step = PAGE_IS_EVICTED;
    await(WRITER_HAS_WRITTEN_AGAIN);
    waitpid(pid, NULL, 0);

    bool wrong = is_wrong("the writer read another's frame", word, board->writer_read, BEFORE);
    wrong |= is_wrong("the writer's last write was lost", word, *word, AFTER);
    wrong |= is_wrong("the evictor's own page was overwritten", secret, *secret, SECRET);
    if (wrong)
        printf("The page at %p was evicted while the writer ran on processor %u. That processor's\n"
               "TLB still led to the old frame, which was by then no longer the page's.\n",
               word, board->writer_cpu);
    return !wrong;
}

int main(int argc, char **argv)
{
    uint32_t rounds = 5;
    parse_arguments(argv,
                    "Evicts a page that another process is using, and checks every word.\n"
                    "Try it with cpus=2, with shootdown=on and with shootdown=off.",
                    (struct parameter[]){{"rounds", &rounds, 1, 10000, "times to try"}, {NULL}});
    struct vm_stats before, after;
    read_stats(&before);
    board = allocate_shared_page();
    for (uint32_t round = 0; round < rounds; round++)
        if (!try_once())
            return 1;
    read_stats(&after);
    printf("stale: data ok, %llu shootdowns\n", after.shootdowns - before.shootdowns);
    return 0;
}
