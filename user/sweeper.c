/* What shootdowns cost. A sweep clears the accessed bits of pages that running processes share. */
#include "user/lib/inspect.h"

#define MOST_READERS 16

static volatile struct {
    uint32_t round;              /* that the readers should do next */
    uint32_t done[MOST_READERS]; /* the round that each did last */
} * board;

static volatile char *memory;
static uint32_t pages = 64, sweeps = 20, readers;

static void read_every_page(void)
{
    for (uint32_t page = 0; page < pages; page++)
        (void)memory[page * PAGE_SIZE];
}

/* It never sleeps, so that the pages stay in its processor's TLB. */
static _Noreturn void reader(uint32_t number)
{
    for (;;) {
        while (board->done[number] == board->round)
            spin_pause();
        if (board->round > sweeps)
            exit(0);
        read_every_page();
        board->done[number] = board->round;
    }
}

static void start_readers(void)
{
    for (uint32_t number = 0; number < readers; number++) {
        int pid = fork();
        if (pid == 0)
            reader(number);
        if (pid < 0) {
            board->round = sweeps + 1;
            fail("cannot fork: %s", error_text(pid));
        }
    }
}

static void let_readers_read(void)
{
    board->round++;
    for (uint32_t number = 0; number < readers; number++)
        while (board->done[number] != board->round)
            spin_pause();
}

int main(int argc, char **argv)
{
    readers = count_processors() - 1;
    parse_arguments(
        argv, "Clears the accessed bits of pages that other running processes are reading.",
        (struct parameter[]){{"pages", &pages, 1, 100000, "shared pages"},
                             {"sweeps", &sweeps, 1, 100000, "times that their bits are cleared"},
                             {"readers", &readers, 0, MOST_READERS, "the other processes"},
                             {NULL}});
    board = allocate_shared_page();
    memory =
        mmap(NULL, pages * PAGE_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (mmap_error((void *)memory))
        fail("cannot map %u pages: %s", pages, error_text(mmap_error((void *)memory)));
    start_readers();

    uint64_t shootdowns = 0, ns = 0;
    for (uint32_t sweep = 0; sweep < sweeps; sweep++) {
        struct vm_stats before, after;
        read_every_page();
        let_readers_read();
        read_stats(&before);
        syscall(SYS_MADVISE, memory, pages * PAGE_SIZE, MADV_COLD);
        read_stats(&after);
        shootdowns += after.shootdowns - before.shootdowns;
        ns += after.elapsed_ns - before.elapsed_ns;
    }
    board->round++;
    while (waitpid(-1, NULL, 0) > 0)
        continue;
    printf("sweeper: %u sweeps of %u pages took %llu shootdowns and %llu ns\n", sweeps, pages,
           shootdowns, ns);
    return 0;
}
