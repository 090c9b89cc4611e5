/* Takes all there is of one resource, twice: the second time shows that it all came back. */
#include "tests/programs/guest_only.h"
#include "tests/programs/witness.h"

static volatile uint32_t *taken;

static void take_memory(void)
{
    for (;; ++*taken)
        *(volatile char *)allocate_pages(1) = 1;
}

/* Every process forks until fork fails, and then stays. */
static void take_processes(void)
{
    for (int pid; (pid = fork()) >= 0;)
        __sync_fetch_and_add(taken, pid > 0);
    sleep_ns(3600 * NS_PER_S);
}

/* Reads one page in each 4 MiB, which costs a page table and no swap; then again in a child. */
static void take_page_tables(void)
{
    do {
        for (uint32_t at = 256 * MIB; at < 2048 * MIB; at += HUGE_PAGE_SIZE, ++*taken) {
            char *page = mmap((void *)at, PAGE_SIZE, PROT_READ | PROT_WRITE,
                              MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
            if (mmap_error(page))
                return;
            (void)*(volatile char *)page;
        }
    } while (fork() == 0);
    waitpid(-1, NULL, 0);
}

static void take_store(void)
{
    static char page[PAGE_SIZE];
    int fd = open("large", O_WRONLY | O_CREAT), result;
    unlink("large");
    while ((result = write(fd, page, sizeof page)) > 0)
        ++*taken;
    exit(-result);
}

/* Waits until the taker's family has stopped growing, and ends it. Gives the taker's status. */
static int run_taker(void (*take)(void))
{
    int alive[2], status = 0;
    pipe(alive);
    *taken = 0;
    int taker = fork();
    if (taker < 0)
        fail("fork: %s", error_text(taker));
    if (taker == 0) {
        syscall(SYS_SETPGID, 0, 0);
        take();
        exit(0);
    }
    close(alive[1]);
    for (uint32_t before = UINT32_MAX; *taken != before; sleep_ns(2 * NS_PER_S))
        before = *taken;
    kill(-taker, SIGKILL);
    waitpid(taker, &status, 0);
    char nothing;
    read(alive[0], &nothing, 1);
    close(alive[0]);
    sleep_ns(NS_PER_S); /* for the orphans to be cleared away */
    return status;
}

int main(int argc, char **argv)
{
    static const char *const names[] = {"memory", "processes", "tables", "store", NULL};
    static void (*const takers[])(void) = {take_memory, take_processes, take_page_tables,
                                           take_store};
    uint32_t resource = 0;
    parse_arguments(argv, "Takes all there is of a resource.",
                    (struct parameter[]){{"of", &resource, 0, 0, "what to take", names}, {NULL}});
    require_pagelab();
    taken = mmap(NULL, PAGE_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    struct witness witness = start_witness();
    for (int round = 0; round < 2; round++) {
        int status = run_taker(takers[resource]);
        printf("took %u status %d\n", *taken, status_code(status));
    }
    hear_witness(witness);
    return 0;
}
