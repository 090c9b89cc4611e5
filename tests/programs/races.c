/* Things that change while a process sleeps in the paging system: see test_races.py. */
#include "tests/programs/probe.h"

#define PAGES     40
#define ANONYMOUS (MAP_PRIVATE | MAP_ANONYMOUS)

static int new_file(uint32_t pages)
{
    int file = open("file", O_RDWR | O_CREAT);
    syscall(SYS_FTRUNCATE, file, pages * PAGE_SIZE);
    return file;
}

/* Every child must end well, or else die of `signal`. */
static void wait_for_all(int signal)
{
    for (int status; waitpid(-1, &status, 0) > 0;)
        if (status && (!signal || status_signal(status) != signal))
            fail("a child ended with status %d", status_code(status));
}

/* Sharers want the same pages at about the same time, some to read them and some to copy them. */
static void sharers(void)
{
    const uint32_t pages = 20;
    void *memory = allocate_pages(pages);
    write_pages(memory, pages, 1);
    for (uint32_t round = 0; round < 4; round++) {
        for (uint32_t child = 0; child < 14; child++) {
            if (fork() != 0)
                continue;
            for (uint32_t i = 0; i < 2 * pages; i++) {
                uint32_t page = (3 * i + child / 2 + round) % pages;
                if (child % 2)
                    word_in(memory, page)[1] = child;
                if (*word_in(memory, page) != page + 1)
                    fail("page %u holds %u", page, *word_in(memory, page));
            }
            exit(0);
        }
        wait_for_all(0);
    }
    report("done");
}

/* The file is cut off while its users wait for frames, for reads, and for writes. */
static void truncation(void)
{
    int file = new_file(0);
    void *memory = map(PAGES, MAP_SHARED, file);
    for (uint32_t round = 0; round < 16; round++) {
        syscall(SYS_FTRUNCATE, file, PAGES * PAGE_SIZE);
        if (round % 2)
            write_pages(memory, PAGES, 1);
        for (uint32_t child = 0; child < 4; child++) {
            if (fork() != 0)
                continue;
            for (uint32_t page = child;; page = (page + 4) % PAGES) {
                *word_in(memory, page) = 1;
                if (child == 0)
                    syscall(SYS_MSYNC, memory, PAGES * PAGE_SIZE, MS_SYNC);
            }
        }
        sleep_ns(6 * NS_PER_MS + round * 173 * NS_PER_US);
        syscall(SYS_FTRUNCATE, file, 0);
        wait_for_all(SIGBUS);
    }
    report("done");
}

static void do_nothing(int signal)
{
}

/* A signal wakes its process from any sleep. From now on this one gets a steady stream of them. */
static void be_pestered(void)
{
    struct linux_sigaction action = {(uint32_t)do_nothing, SA_SIGINFO | SA_RESTART | SA_RESTORER,
                                     (uint32_t)return_from_handler};
    syscall(SYS_RT_SIGACTION, SIGUSR1, &action, NULL, sizeof action.blocked);
    int parent = getpid();
    if (fork() != 0)
        return;
    while (kill(parent, SIGUSR1) == 0)
        sleep_ns(300 * NS_PER_US);
    exit(0);
}

static void woken_early(void)
{
    int file = new_file(1);
    void *memory = allocate_pages(PAGES), *mapped = map(1, MAP_SHARED, file);
    be_pestered();
    write_pages(memory, PAGES, 1);
    read_pages(memory, PAGES, 1);
    munmap(memory, PAGES * PAGE_SIZE);
    mark();
    write_pages(mapped, 1, 1);
    syscall(SYS_FSYNC, file);
    report("synced");
}

static void woken_at_quota(void)
{
    be_pestered();
    mark();
    void *memory = allocate_pages(2 * PAGES);
    uint64_t start = rdtsc(); /* a call might fault, and so wait for the writes after all */
    write_pages(memory, 2 * PAGES, 1);
    uint64_t end = rdtsc();
    report("written");
    printf("writing us=%llu\n", (end - start) / NS_PER_US);
}

static void woken_in_suspension(void)
{
    const uint32_t pages = 4 * PAGES;
    int children[2];
    for (size_t i = 0; i < COUNT_OF(children); i++) {
        if ((children[i] = fork()) == 0) {
            be_pestered();
            for (void *memory = allocate_pages(pages);;)
                write_pages(memory, pages, 1);
        }
    }
    uint32_t watched = 0, faults = 0;
    for (uint32_t look = 0; watched < 5 && look < 200; look++) {
        struct process_info before = process_info(children[look % 2]);
        sleep_ns(3 * NS_PER_MS);
        struct process_info after = process_info(children[look % 2]);
        if (!strcmp(before.state, "suspended") && !strcmp(after.state, "suspended")) {
            watched++;
            faults += after.faults - before.faults;
        }
    }
    printf("suspended watched=%u faults=%u\n", watched, faults);
}

static void change_policy(void)
{
    int child = fork();
    if (child == 0) {
        void *memory = allocate_pages(PAGES);
        write_pages(memory, PAGES, 1);
        read_pages(memory, PAGES, 1);
        exit(0);
    }
    char why[MESSAGE_SIZE];
    for (int i = 0; i < 20; i++) {
        sleep_ns(2 * NS_PER_MS);
        if (!set_option("policy", i % 2 ? "fifo" : "clock", why))
            fail("%s", why);
    }
    wait_for(child);
    report("done");
}

static void sync_together(void)
{
    int file = new_file(PAGES);
    write_pages(map(PAGES, MAP_SHARED, file), PAGES, 1);
    for (int child = 0; child < 4; child++) {
        if (fork() == 0) {
            syscall(SYS_FSYNC, file);
            report("synced");
            exit(0);
        }
    }
    wait_for_all(0);
}

static void write_during_sync(void)
{
    int file = new_file(1);
    void *memory = map(1, MAP_SHARED, file);
    write_pages(memory, 1, 1);
    mark();
    int child = fork();
    if (child == 0)
        exit(syscall(SYS_FSYNC, file));
    sleep_ns(500 * NS_PER_US);
    write_pages(memory, 1, 2);
    wait_for(child);
    syscall(SYS_FSYNC, file);
    report("synced");
}

/* The second child finds the page being written already, and waits for that write first. */
static void truncate_during_sync(void)
{
    int file = new_file(1);
    void *memory = map(1, MAP_SHARED, file);
    write_pages(memory, 1, 1);
    for (int child = 0; child < 2; child++)
        if (fork() == 0)
            exit(syscall(SYS_MSYNC, memory, PAGE_SIZE, MS_SYNC));
    sleep_ns(5 * NS_PER_MS);
    mark();
    syscall(SYS_FTRUNCATE, file, 0);
    wait_for_all(0);
    report("ended");
}

/* The last child waits for a queued write. Before it runs again, its frame holds another page. */
static void reuse_during_sync(void)
{
    int file = new_file(2);
    void *memory = map(2, MAP_SHARED, file), *fresh = allocate_pages(1);
    write_pages(memory, 2, 1);
    for (uint32_t child = 0; child < 3; child++) {
        if (fork() == 0) {
            SPEND_INSTRUCTIONS(5 * NS_PER_MS, 100); /* so that the parent goes first later */
            sleep_ns(child * 5 * NS_PER_MS);
            exit(syscall(SYS_MSYNC, word_in(memory, MIN(child, 1)), PAGE_SIZE, MS_SYNC));
        }
    }
    sleep_ns(40 * NS_PER_MS);
    mark();
    syscall(SYS_FTRUNCATE, file, PAGE_SIZE);
    write_pages(fresh, 1, 1);
    wait_for_all(0);
    report("ended");
}

/* Two more fsyncs wait for the first, and then find dirty and clean pages on the list. */
static void sync_after_sync(void)
{
    int file = new_file(PAGES);
    void *memory = map(PAGES, MAP_SHARED, file);
    write_pages(memory, PAGES, 1);
    mark();
    for (int child = 0; child < 3; child++)
        if (fork() == 0)
            exit(syscall(SYS_FSYNC, file));
    sleep_ns(15 * NS_PER_MS);
    write_pages(memory, 6, 2);
    syscall(SYS_MSYNC, word_in(memory, 1), 2 * PAGE_SIZE, MS_SYNC);
    wait_for_all(0);
    report("synced");
}

static void page_out(void)
{
    void *memory = allocate_pages(PAGES);
    write_pages(memory, PAGES, 1);
    mark();
    syscall(SYS_MADVISE, memory, PAGES * PAGE_SIZE, MADV_PAGEOUT);
    read_pages(memory, PAGES, 1);
    report("back");
}

/* The signal goes to a group that the new child has not joined yet, so fork must notice it. */
static void kill_during_fork(void)
{
    int ends[2];
    pipe(ends);
    int child = fork();
    if (child == 0) {
        syscall(SYS_SETPGID, 0, 0);
        map(16000, ANONYMOUS | MAP_POPULATE, -1);
        write(ends[1], "f", 1);
        if (fork() == 0)
            write(ends[1], "c", 1);
        exit(0);
    }
    close(ends[1]);
    char byte;
    read(ends[0], &byte, 1);
    sleep_ns(500 * NS_PER_US);
    kill(-child, SIGKILL);
    printf("children escaped=%d\n", read(ends[0], &byte, 1));
}

/* Takes 70 frames for good, since these runs have no swap. */
static void start_idle_hog(void)
{
    if (fork() == 0) {
        write_pages(allocate_pages(70), 70, 1);
        syscall(SYS_PAUSE);
    }
    sleep_ns(20 * NS_PER_MS);
}

/* The buffer takes the last frame that can be evicted, and then the file's next page has none. */
static void read_runs_out(void)
{
    int file = new_file(PAGES);
    void *memory = map(PAGES, MAP_SHARED, file);
    write_pages(memory, PAGES, 1);
    munmap(memory, PAGES * PAGE_SIZE);
    syscall(SYS_FSYNC, file);
    start_idle_hog();
    memory = allocate_pages(PAGES);
    printf("read pages=%d\n", read(file, memory, PAGES * PAGE_SIZE) / (int)PAGE_SIZE);
    read_pages(memory, PAGES, 1);
}

/* While the writer waits for frames to be cleaned, another process takes them all. */
static void write_runs_out(void)
{
    const uint32_t pages = 100;
    int file = new_file(0);
    start_idle_hog();
    if (fork() == 0) {
        sleep_ns(10 * NS_PER_MS);
        read(open("/dev/zero", O_RDONLY), allocate_pages(PAGES), PAGES * PAGE_SIZE);
        exit(0);
    }
    printf("wrote pages=%d\n",
           write(file, allocate_pages(pages), pages * PAGE_SIZE) / (int)PAGE_SIZE);
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        {"sharers", sharers},
        {"truncation", truncation},
        {"woken-early", woken_early},
        {"woken-at-quota", woken_at_quota},
        {"woken-in-suspension", woken_in_suspension},
        {"change-policy", change_policy},
        {"sync-together", sync_together},
        {"write-during-sync", write_during_sync},
        {"truncate-during-sync", truncate_during_sync},
        {"reuse-during-sync", reuse_during_sync},
        {"sync-after-sync", sync_after_sync},
        {"page-out", page_out},
        {"kill-during-fork", kill_during_fork},
        {"read-runs-out", read_runs_out},
        {"write-runs-out", write_runs_out},
        {NULL},
    };
    return run_scenario(argv, scenarios);
}
