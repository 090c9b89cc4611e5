/* Takes all there is of something, and then stays: see test_shortage.py. It is run from a shell. */
#include "tests/programs/guest_only.h"
#include "tests/programs/probe.h"

static char page[PAGE_SIZE];

/* Makes a family of so many, in which each is small. Its head ends at once. */
static void become_orphans(int count)
{
    while (count-- > 0)
        if (fork() == 0)
            return;
    exit(0);
}

static void forks(void)
{
    for (;;)
        fork();
}

static void pages(void)
{
    become_orphans(12);
    write_pages(allocate_pages(30), 30, 1);
}

static void pipes(void)
{
    become_orphans(12);
    for (int ends[2]; syscall(SYS_PIPE2, ends, O_NONBLOCK) == 0;)
        while (write(ends[1], page, sizeof page) > 0)
            continue;
}

static void zombies(void)
{
    for (int pid; (pid = fork()) >= 0; sleep_ns(100 * NS_PER_US))
        if (pid == 0)
            exit(0);
}

/* Each call makes a region, and an object behind it. */
static void objects(void)
{
    while (!mmap_error(mmap(NULL, PAGE_SIZE, PROT_READ, MAP_SHARED | MAP_ANONYMOUS, -1, 0)))
        continue;
}

static void files(void)
{
    char name[240];
    uint32_t count = 0;
    do
        format(name, sizeof name, "%0230u", count++);
    while (close(open(name, O_WRONLY | O_CREAT)) == 0);
    exit(0);
}

/* Each page that is cut off leaves its record, and none takes room in the store. */
static void holes(void)
{
    int fd = open("holes", O_WRONLY | O_CREAT);
    for (uint32_t at = 0; syscall(SYS_PWRITE64, fd, page, 1, at, 0) == 1; at += 128 * PAGE_SIZE) {
        syscall(SYS_FTRUNCATE, fd, 0);
        if (at > 30 * MIB) {
            format(page, sizeof page, "holes%d", fd);
            fd = open(page, O_WRONLY | O_CREAT);
            at = 0;
        }
    }
    exit(0);
}

/* It is larger than any one process of a runaway family, and needs more once they have it all. */
static void stand_by(uint32_t tables)
{
    char *memory = allocate_pages((tables + 8) * HUGE_PAGE_SIZE / PAGE_SIZE);
    write_pages(memory, 60, 1);
    for (uint32_t table = 1; table < tables + 8; table++) {
        (void)*(volatile char *)(memory + table * HUGE_PAGE_SIZE);
        if (table == tables)
            sleep_ns(300 * NS_PER_MS);
    }
    write_pages(memory, 75, 1);
    printf("survived\n");
    exit(0);
}

static void bystander(void)
{
    stand_by(12);
}

/* This one has two fifths of the kernel's memory, so the runaway must be charged in full. */
static void large_bystander(void)
{
    stand_by(300);
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        {"forks", forks},
        {"pages", pages},
        {"pipes", pipes},
        {"zombies", zombies},
        {"files", files},
        {"holes", holes},
        {"objects", objects},
        {"bystander", bystander},
        {"large-bystander", large_bystander},
        {NULL},
    };
    require_pagelab();
    for (const struct scenario *each = scenarios; each->name; each++)
        if (argv[1] && !strcmp(argv[1], each->name))
            each->run();
    return syscall(SYS_PAUSE);
}
