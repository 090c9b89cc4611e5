/* Situations that random testing seldom reaches: see test_corners.py. */
#include "tests/programs/probe.h"

#define PAGES     200
#define ANONYMOUS (MAP_PRIVATE | MAP_ANONYMOUS)

static void end(int pid)
{
    kill(pid, SIGKILL);
    waitpid(pid, NULL, 0);
}

/* Ends a child a millisecond into one call that would take many. */
static void interrupt(const char *label, void (*call)(void *memory, size_t size))
{
    const uint32_t pages = 8000;
    void *memory = allocate_pages(pages);
    mark();
    int child = fork();
    if (child == 0) {
        call(memory, pages * PAGE_SIZE);
        exit(0);
    }
    sleep_ns(NS_PER_MS);
    end(child);
    report(label);
}

static void read_zeros(void *memory, size_t size)
{
    read(open("/dev/zero", O_RDONLY), memory, size);
}

static void read_holes(void *memory, size_t size)
{
    int file = open("holes", O_RDWR | O_CREAT);
    syscall(SYS_FTRUNCATE, file, size);
    read(file, memory, size);
}

static void print(void *memory, size_t size)
{
    write(STDERR, memory, size / 8);
}

static void populate(void *memory, size_t size)
{
    map(size / PAGE_SIZE, ANONYMOUS | MAP_POPULATE, -1);
}

static void ask_what_is_in_core(void *memory, size_t size)
{
    const uint32_t pages = 400000;
    syscall(SYS_MINCORE, allocate_pages(pages), pages * PAGE_SIZE, memory);
}

static void long_calls(void)
{
    interrupt("zeros", read_zeros);
    interrupt("file", read_holes);
    interrupt("terminal", print);
    interrupt("populate", populate);
    interrupt("mincore", ask_what_is_in_core);
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        {"long-calls", long_calls},
        {NULL},
    };
    return run_scenario(argv, scenarios);
}
