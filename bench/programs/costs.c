/*
 * Times one kind of paging operation, done many times over with nothing in between.
 * It reports `elapsed`, in ticks of rdtsc, and the number of `operations` in that time.
 */
#include "lib/random.h"
#include "user/lib/user.h"

#define MOST_PROCESSES 500
#define FIXED_START    0x50000000
#define WORDS_IN_PAGE  (PAGE_SIZE / sizeof(uint32_t))

enum kind {
    FIRST_WRITE,
    REWRITE,
    COPY_ON_WRITE,
    FORK,
    USER_FAULT,
    FIXED_REGIONS,
    PLACED_REGIONS
};
static const char *const kinds[] = {"first-write", "rewrite",       "copy-on-write",  "fork",
                                    "user-fault",  "fixed-regions", "placed-regions", NULL};

static uint32_t kind, pages = 1024, rounds = 4, processes = 1;

static void report(uint64_t elapsed, uint32_t operations)
{
    printf("elapsed=%llu operations=%u\n", elapsed, operations);
}

/* Writes to each page, and checks that it holds what the pass before left there. */
static void write_pass(volatile uint32_t *memory, uint32_t count, uint32_t pass)
{
    for (uint32_t page = 1; page <= count; page++, memory += WORDS_IN_PAGE) {
        memory[0] = pass; /* first, so that a missing page costs one fault and that is a write */
        uint32_t found = memory[1];
        memory[1] = found + page;
        if (found != page * pass)
            fail("page %u holds %u in pass %u", page, found, pass);
    }
}

static bool become_child(void)
{
    int pid = fork();
    if (pid < 0)
        fail("cannot fork: %s", error_text(pid));
    return pid == 0;
}

static void wait_for_child(void)
{
    int status = 0;
    if (waitpid(-1, &status, 0) < 0 || status)
        fail("a process ended with status %d", status_code(status));
}

static void open_pipe(int ends[2])
{
    if (pipe(ends) < 0)
        fail("cannot make a pipe");
}

static void send(const int ends[2], uint64_t value)
{
    if (write_all(ends[1], &value, sizeof value) < 0)
        fail("cannot write to a pipe");
}

static uint64_t receive(const int ends[2])
{
    uint64_t value = 0;
    if (read(ends[0], &value, sizeof value) != sizeof value)
        fail("a pipe closed early");
    return value;
}

/*
 * The processes divide the pages and keep in step: none begins a round until all have ended the
 * one before. Odd and even rounds start from different pipes, so that a quick process cannot take
 * a slow one's turn. Round 0 is empty, and pays for the stacks and the code.
 */
static int go[2][2], done[2];

static void follow_rounds(uint32_t share, uint32_t last)
{
    uint32_t *memory = allocate_pages(share);
    for (uint32_t round = 0; round <= last; round++) {
        receive(go[round % 2]);
        write_pass(memory, round ? share : 0, round - 1);
        send(done, round);
    }
    receive(go[(last + 1) % 2]);
    exit(0);
}

/* One write for all, or else each would wake every process that is still waiting. */
static void start_round(uint32_t round)
{
    static const uint64_t turns[MOST_PROCESSES];
    if (write_all(go[round % 2][1], turns, processes * sizeof turns[0]) < 0)
        fail("cannot write to a pipe");
}

static void time_rounds(uint32_t first, uint32_t last)
{
    uint32_t share = pages / processes;
    open_pipe(go[0]);
    open_pipe(go[1]);
    open_pipe(done);
    for (uint32_t i = 0; i < processes; i++)
        if (become_child())
            follow_rounds(share, last);
    close(done[1]);

    uint64_t start = 0;
    for (uint32_t round = 0; round <= last; round++) {
        if (round == first)
            start = rdtsc();
        start_round(round);
        for (uint32_t i = 0; i < processes; i++)
            receive(done);
    }
    uint64_t elapsed = rdtsc() - start;

    start_round(last + 1);
    for (uint32_t i = 0; i < processes; i++)
        wait_for_child();
    report(elapsed, (last - first + 1) * share * processes);
}

/* The parent keeps its mappings while each child writes, so every fault must copy. */
static void time_copy_on_write(void)
{
    uint32_t *memory = allocate_pages(pages);
    write_pass(memory, pages, 0);
    open_pipe(done);
    uint64_t elapsed = 0;
    for (uint32_t round = 0; round < rounds; round++) {
        if (become_child()) {
            uint64_t start = rdtsc();
            write_pass(memory, pages, 1);
            send(done, rdtsc() - start);
            exit(0);
        }
        wait_for_child();
        elapsed += receive(done);
    }
    report(elapsed, rounds * pages);
}

/* The parent writes again before each fork, so that each has its pages to write-protect. */
static void time_fork(void)
{
    uint32_t *memory = allocate_pages(pages);
    uint64_t elapsed = 0;
    for (uint32_t round = 0; round < rounds; round++) {
        write_pass(memory, pages, round);
        uint64_t start = rdtsc();
        if (become_child())
            exit(0);
        wait_for_child();
        elapsed += rdtsc() - start;
    }
    report(elapsed, rounds);
}

static void shuffle(char **addresses, uint32_t *state)
{
    for (uint32_t left = pages; left > 1; left--) {
        uint32_t chosen = random_next(state) % left;
        char *address = addresses[chosen];
        addresses[chosen] = addresses[left - 1];
        addresses[left - 1] = address;
    }
}

/* Fixed regions lie a page apart. Those that the kernel places differ from their neighbours. */
static char *map_region(char *address, uint32_t number)
{
    int protection = PROT_READ | PROT_WRITE, flags = MAP_PRIVATE | MAP_ANONYMOUS;
    if (kind == FIXED_REGIONS)
        address = mmap(address, PAGE_SIZE, protection, flags | MAP_FIXED, -1, 0);
    else
        address = mmap(NULL, PAGE_SIZE, number % 2 ? protection : PROT_WRITE, flags, -1, 0);
    if (mmap_error(address))
        fail("cannot map: %s", error_text(mmap_error(address)));
    return address;
}

/* Maps regions of one page that cannot merge, touches them and unmaps them, in random orders. */
static void time_regions(void)
{
    char **addresses = allocate_pages(DIV_ROUND_UP(pages * sizeof(char *), PAGE_SIZE));
    for (uint32_t i = 0; i < pages; i++)
        addresses[i] = (char *)FIXED_START + 2 * i * PAGE_SIZE;
    uint32_t state = 1;
    uint64_t elapsed = 0;
    for (uint32_t step = 0; step < 3 * rounds; step++) {
        shuffle(addresses, &state);
        uint64_t start = rdtsc();
        for (uint32_t i = 0; i < pages; i++) {
            if (step % 3 == 0)
                addresses[i] = map_region(addresses[i], i);
            else if (step % 3 == 1)
                write_pass((uint32_t *)addresses[i], 1, 0);
            else if (munmap(addresses[i], PAGE_SIZE) < 0)
                fail("cannot unmap");
        }
        elapsed += rdtsc() - start;
    }
    report(elapsed, rounds * pages);
}

static char *open_page;
static volatile uint32_t faults_handled;

static void move_opening(int signal, const struct linux_siginfo *info)
{
    mprotect(open_page, PAGE_SIZE, PROT_NONE);
    open_page = (char *)ROUND_DOWN(info->address, PAGE_SIZE);
    mprotect(open_page, PAGE_SIZE, PROT_READ | PROT_WRITE);
    faults_handled++;
}

/* The pages are all resident, but only one is open at a time, so each write calls the handler. */
static void time_user_fault(void)
{
    uint32_t *memory = allocate_pages(pages + 1);
    write_pass(memory, pages, 0);
    open_page = (char *)memory + pages * PAGE_SIZE;
    if (mprotect(memory, pages * PAGE_SIZE, PROT_NONE) || handle_signal(SIGSEGV, move_opening, 0))
        fail("cannot set up the handler");
    uint64_t start = rdtsc();
    for (uint32_t round = 1; round <= rounds; round++)
        write_pass(memory, pages, round);
    report(rdtsc() - start, faults_handled);
}

int main(int argc, char **argv)
{
    const struct parameter parameters[] = {
        {"kind", &kind, 0, 0, "what to time", kinds},
        {"pages", &pages, 1, 500000, "pages in all"},
        {"rounds", &rounds, 1, 1000, "repeats, for every kind but first-write"},
        {"processes", &processes, 1, MOST_PROCESSES, "processes, for first-write and rewrite"},
        {NULL},
    };
    parse_arguments(argv, "Times a paging operation.", parameters);
    if (processes > pages)
        usage_error("each process needs a page");

    if (kind == FIRST_WRITE)
        time_rounds(1, 1);
    else if (kind == REWRITE)
        time_rounds(2, rounds + 1);
    else if (kind == COPY_ON_WRITE)
        time_copy_on_write();
    else if (kind == FORK)
        time_fork();
    else if (kind == USER_FAULT)
        time_user_fault();
    else
        time_regions();
    return 0;
}
