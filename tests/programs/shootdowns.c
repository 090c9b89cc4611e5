/* One scenario for each way in which a page is taken from a process on another processor. */
#include "tests/programs/probe.h"

#define PAGES 64

static volatile struct {
    uint32_t count; /* of the other process's steps */
    uint32_t asked; /* for `race` */
    bool stop;
} * board;

static volatile uint32_t *memory;

/* The other process takes `step` again and again, and makes no system call. */
static int start_other(void (*step)(void))
{
    board = allocate_shared_page();
    int pid = fork_settled();
    if (pid != 0)
        return pid;
    while (!board->stop) {
        step();
        board->count++;
        spin_pause();
    }
    exit(0);
}

static void let_it_step(void)
{
    for (uint32_t goal = board->count + 2; board->count < goal;)
        spin_pause();
}

static int stop_other(int pid)
{
    int status;
    board->stop = true;
    waitpid(pid, &status, 0);
    return status_code(status);
}

static void add_one(void)
{
    ++*memory;
}

static void page_out(void)
{
    syscall(SYS_MADVISE, memory, PAGE_SIZE, MADV_PAGEOUT);
}

static int file;

static void map_a_file(void)
{
    file = open("data", O_RDWR | O_CREAT);
    syscall(SYS_FTRUNCATE64, file, PAGE_SIZE, 0);
    memory = map(1, MAP_SHARED, file);
    *memory = 0;
}

static void sync_mapping(void)
{
    syscall(SYS_MSYNC, memory, PAGE_SIZE, MS_SYNC);
}

static void sync_file(void)
{
    syscall(SYS_FSYNC, file);
}

/* The page is evicted at the end, which loses whatever the kernel takes for clean. */
static void count_during(void (*disturb)(void))
{
    map_a_file();
    int pid = start_other(add_one);
    let_it_step();
    mark();
    for (int i = 0; i < 3; i++) {
        disturb();
        let_it_step();
    }
    report("disturbed");
    stop_other(pid);
    page_out();
    printf("words added=%u found=%u\n", board->count, *memory);
}

static void evict(void)
{
    count_during(page_out);
}

static void clean(void)
{
    count_during(sync_mapping);
}

static void write_protect(void)
{
    count_during(sync_file);
}

static void read_all(void)
{
    read_pages((void *)memory, PAGES, 0);
}

static uint32_t referenced_frames(void)
{
    uint32_t count = 0;
    struct frame_info frame;
    for (uint32_t i = 0; syscall(SYS_FRAME_INFO, i, 1, &frame) == 1; i++)
        count += (frame.flags & FRAME_INFO_REFERENCED) != 0;
    return count;
}

static void accessed(void)
{
    memory = map(PAGES, MAP_SHARED | MAP_ANONYMOUS, -1);
    read_all();
    int pid = start_other(read_all);
    let_it_step();
    uint32_t before = referenced_frames();
    mark();
    syscall(SYS_MADVISE, memory, PAGES * PAGE_SIZE, MADV_COLD);
    report("swept");
    let_it_step();
    printf("referenced before=%u after=%u\n", before, referenced_frames());
    stop_other(pid);
}

/* Gives the other process time for a step, which may be its last. */
static void report_its_end(int pid)
{
    for (int i = 0; i < 1000; i++)
        spin_pause();
    printf("other status=%d\n", stop_other(pid));
}

static void truncate(void)
{
    map_a_file();
    int pid = start_other(add_one);
    let_it_step();
    syscall(SYS_FTRUNCATE64, file, 0, 0);
    report_its_end(pid);
}

static void read_one(void)
{
    (void)*memory;
}

/* With no 4 MiB page left to copy to, the parent's write takes the page from the child. */
static void huge(void)
{
    memory = map(HUGE_PAGE_SIZE / PAGE_SIZE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_HUGETLB, -1);
    add_one();
    int pid = start_other(read_one);
    let_it_step();
    add_one();
    report_its_end(pid);
}

static void do_nothing(void)
{
}

static void kill_other(void)
{
    uint64_t longest = 0;
    for (int i = 0; i < 5; i++) {
        int pid = start_other(do_nothing);
        let_it_step();
        uint64_t start = clock_ns(CLOCK_MONOTONIC);
        kill(pid, SIGKILL);
        waitpid(pid, NULL, 0);
        longest = MAX(longest, clock_ns(CLOCK_MONOTONIC) - start);
    }
    printf("kill longest_us=%llu\n", longest / NS_PER_US);
}

/* A process that changes only its own space interrupts nobody, however busy the others are. */
static void own_space(void)
{
    int other = start_other(do_nothing);
    let_it_step();
    mark();
    void *own = map(PAGES, MAP_PRIVATE | MAP_ANONYMOUS, -1);
    write_pages(own, PAGES, 1);
    syscall(SYS_MADVISE, own, PAGES * PAGE_SIZE, MADV_PAGEOUT);
    read_pages(own, PAGES, 1);
    mprotect(own, PAGES * PAGE_SIZE, PROT_READ);
    munmap(own, PAGES * PAGE_SIZE);
    report("own");
    stop_other(other);
}

/* A pipe wakes its reader on an idle processor, so some round trip ends on the one wanted. */
static void move_to(uint32_t cpu, const int there[2], const int back[2])
{
    char byte = 0;
    for (int tries = 0; this_processor() != cpu; tries++) {
        if (tries == 100)
            fail("cannot get to processor %u", cpu);
        write(there[1], &byte, 1);
        if (tries % 2)
            sleep_ns(NS_PER_MS);
        read(back[0], &byte, 1);
    }
}

/* A page that is unmapped on one processor must not linger on the one that the process left. */
static void moved(void)
{
    int there[2], back[2];
    pipe(there);
    pipe(back);
    int echo = fork_settled();
    for (char byte; echo == 0 && read(there[0], &byte, 1) == 1;)
        write(back[1], &byte, 1);

    uint32_t stale = 0;
    for (uint32_t round = 0; round < 8; round++) {
        move_to(round % 2, there, back);
        memory = map(1, MAP_PRIVATE | MAP_ANONYMOUS, -1);
        *memory = 1;
        move_to(1 - round % 2, there, back);
        syscall(SYS_MADVISE, memory, PAGE_SIZE, MADV_DONTNEED);
        move_to(round % 2, there, back);
        stale += *memory != 0;
    }
    kill(echo, SIGKILL);
    printf("pages stale=%u\n", stale);
}

static void write_when_asked(void)
{
    for (uint32_t done = 0; !board->stop; spin_pause()) {
        read_one();
        if (board->asked != done)
            board->count = *memory = ++done;
    }
    exit(0);
}

static void make_cold(void)
{
    syscall(SYS_MADVISE, memory, PAGE_SIZE, MADV_COLD);
}

/*
 * A clean page gets a single write while the kernel changes its entry. The delay grows by one
 * instruction each time, so the end of this processor's turn falls at every point of that change.
 */
static void race(void (*disturb)(void))
{
    map_a_file();
    int pid = start_other(write_when_asked);
    uint32_t lost = 0;
    for (uint32_t round = 1; round <= 2000; round++) {
        sync_mapping();
        for (int i = 0; i < 4; i++)
            spin_pause();
        board->asked = round;
        SPEND_INSTRUCTIONS(round / 2 * 2, 2);
        if (round % 2)
            SPEND_INSTRUCTIONS(3, 3);
        disturb();
        while (board->count != round)
            spin_pause();
        page_out();
        lost += *memory != round;
    }
    stop_other(pid);
    printf("writes lost=%u\n", lost);
}

static void race_eviction(void)
{
    race(page_out);
}

static void race_cleaning(void)
{
    race(sync_mapping);
}

static void race_accessed(void)
{
    race(make_cold);
}

int main(int argc, char **argv)
{
    return run_scenario(argv, (struct scenario[]){{"evict", evict},
                                                  {"clean", clean},
                                                  {"write-protect", write_protect},
                                                  {"accessed", accessed},
                                                  {"truncate", truncate},
                                                  {"huge", huge},
                                                  {"kill", kill_other},
                                                  {"own-space", own_space},
                                                  {"moved", moved},
                                                  {"race-eviction", race_eviction},
                                                  {"race-cleaning", race_cleaning},
                                                  {"race-accessed", race_accessed},
                                                  {NULL}});
}
