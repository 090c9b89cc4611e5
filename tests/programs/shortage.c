/* Who suffers when there is too little: see test_shortage.py. */
#include "tests/programs/probe.h"

#define ANONYMOUS (MAP_PRIVATE | MAP_ANONYMOUS)

static int start_idler(void)
{
    int pid = fork();
    if (pid == 0)
        syscall(SYS_PAUSE);
    return pid;
}

static void print_end(const char *label, int pid)
{
    int status = 0;
    waitpid(pid, &status, 0);
    printf("%s signal=%d\n", label, status_signal(status));
}

/* Two idlers hold more than the hog ever gets, but the death of one would free none of it. */
static void idle_sharers(void)
{
    void *table = allocate_pages(250);
    write_pages(table, 250, 1);
    start_idler();
    start_idler();
    int hog = fork();
    if (hog == 0) {
        munmap(table, 250 * PAGE_SIZE);
        write_pages(map(1000, MAP_SHARED | MAP_ANONYMOUS, -1), 1000, 1);
        exit(0);
    }
    print_end("hog", hog);
}

/* All of memory is shared among a family, so this process has the most pages of its own. */
static void small_bystander(void)
{
    int job = fork();
    if (job == 0) {
        void *memory = allocate_pages(360);
        write_pages(memory, 360, 1);
        for (int i = 0; i < 40 && fork() != 0; i++)
            continue;
        sleep_ns(NS_PER_S);
        exit(0);
    }
    write_pages(allocate_pages(8), 8, 1);
    print_end("job", job);
}

/* Several run out together, and one death is enough for them all. */
static void many_askers(void)
{
    int hog = fork();
    if (hog == 0) {
        write_pages(allocate_pages(300), 300, 1);
        syscall(SYS_PAUSE);
    }
    sleep_ns(100 * NS_PER_MS);
    for (int i = 0; i < 6; i++) {
        if (fork() == 0) {
            write_pages(allocate_pages(40), 40, 1);
            sleep_ns(100 * NS_PER_MS);
            exit(0);
        }
    }
    print_end("hog", hog);
    while (waitpid(-1, NULL, 0) > 0)
        continue;
}

/* A job forks until the kernel's memory is gone. Each child is smaller than the bystander gets. */
static void kernel_memory(void)
{
    int full[2];
    char byte;
    pipe(full);
    int bystander = fork();
    if (bystander == 0) {
        void *memory = allocate_pages(8000);
        read(full[0], &byte, 1);
        read_pages(memory, 8000, 0);
        exit(0);
    }
    if (fork() == 0) {
        read_pages(allocate_pages(3000), 3000, 0);
        while (start_idler() > 0)
            continue;
        write(full[1], "", 1);
        syscall(SYS_PAUSE);
    }
    print_end("bystander", bystander);
}

/* There are three 4 MiB pages, so the owner can copy only one of its two. */
static void huge_owner(void)
{
    const uint32_t second = HUGE_PAGE_SIZE / PAGE_SIZE;
    void *memory = map(2 * second, ANONYMOUS | MAP_HUGETLB, -1);
    *word_in(memory, 0) = *word_in(memory, second) = 1;
    int child = fork();
    if (child == 0) {
        uint32_t before = *word_in(memory, second);
        sleep_ns(20 * NS_PER_MS);
        printf("copied before=%u after=%u\n", before, *word_in(memory, 0));
        if (fork() == 0)
            exit(0);
        exit(*word_in(memory, second));
    }
    sleep_ns(5 * NS_PER_MS);
    *word_in(memory, 0) += 1;
    *word_in(memory, second) += 1;
    print_end("child", child);
    printf("owner first=%u second=%u\n", *word_in(memory, 0), *word_in(memory, second));
}

/* Each copy needs four pages at once. Under MRU it cannot have them without the token. */
static void copy_across_pages(uint32_t pages, uint32_t rounds)
{
    char *memory = allocate_pages(pages);
    for (uint32_t i = 0; i < rounds * pages; i++) {
        char *from = memory + (i % (pages - 3) + 1) * PAGE_SIZE - 1, *to = from + 2 * PAGE_SIZE;
        __asm__ volatile("movsw" : "+S"(from), "+D"(to) : : "memory");
    }
}

static void beside_a_busy_loop(void)
{
    if (fork() == 0)
        for (;;)
            continue;
    sleep_ns(10 * NS_PER_MS);
    copy_across_pages(40, 2);
    report("done");
}

static void suspended_in_trouble(void)
{
    for (int i = 0; i < 6; i++) {
        if (fork() == 0) {
            copy_across_pages(20 + 5 * i, 6);
            exit(0);
        }
    }
    while (waitpid(-1, NULL, 0) > 0)
        continue;
    report("done");
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        {"idle-sharers", idle_sharers},
        {"small-bystander", small_bystander},
        {"many-askers", many_askers},
        {"kernel-memory", kernel_memory},
        {"huge-owner", huge_owner},
        {"beside-a-busy-loop", beside_a_busy_loop},
        {"suspended-in-trouble", suspended_in_trouble},
        {NULL},
    };
    return run_scenario(argv, scenarios);
}
