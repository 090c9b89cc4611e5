/*
 * Two ways to a file's bytes. read and write copy them, and enter the kernel for every record. A
 * mapping copies nothing, and enters the kernel by a fault, once for every page.
 */
#include "user/lib/workload.h"

#define MAX_RECORD (64 * KIB)
#define MAX_FILE   (1024 * MIB)

enum method {
    BY_CALLS,
    BY_MAPPING,
};

static uint32_t method = BY_CALLS, pages = 256, size = 64, update, seed = 1;
static uint32_t buffer[MAX_RECORD / sizeof(uint32_t)];
static uint32_t calls;

static void must_move(int moved, uint32_t wanted, const char *verb)
{
    if (moved != (int)wanted)
        fail("cannot %s the file: %s", verb, error_text(moved < 0 ? moved : -ENOSPC));
}

/* A file of random words that vanishes when the program ends. `sum` gets their sum. */
static int make_file(uint32_t *sum)
{
    char name[32];
    format(name, sizeof name, "/tmp/records.%d", getpid());
    int fd = open(name, O_RDWR | O_CREAT | O_TRUNC);
    if (fd < 0)
        fail("cannot create %s: %s", name, error_text(fd));
    unlink(name);
    for (uint32_t page = 0; page < pages; page++) {
        for (uint32_t i = 0; i < PAGE_WORDS; i++)
            *sum += buffer[i] = random_next(&seed);
        must_move(write(fd, buffer, PAGE_SIZE), PAGE_SIZE, "write");
    }
    return fd;
}

/* The work on one record, which is the same for both methods. Returns the sum of its old words. */
static uint32_t process(uint32_t *words, uint32_t bytes)
{
    uint32_t sum = 0;
    for (uint32_t i = 0; i < bytes / sizeof *words; i++)
        sum += update ? words[i]++ : words[i];
    return sum;
}

static uint32_t pass_by_calls(int fd)
{
    uint32_t sum = 0, end = pages * PAGE_SIZE;
    lseek(fd, 0, SEEK_SET);
    calls++;
    for (uint32_t at = 0; at < end; at += size) {
        uint32_t bytes = MIN(size, end - at);
        must_move(read(fd, buffer, bytes), bytes, "read");
        calls++;
        sum += process(buffer, bytes);
        if (update) {
            lseek(fd, (int)at, SEEK_SET);
            must_move(write(fd, buffer, bytes), bytes, "write");
            calls += 2;
        }
    }
    return sum;
}

static uint32_t pass_by_mapping(int fd)
{
    uint32_t sum = 0, end = pages * PAGE_SIZE;
    uint32_t *words = mmap(NULL, end, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (mmap_error(words))
        fail("cannot map the file: %s", error_text(mmap_error(words)));
    for (uint32_t at = 0; at < end; at += size)
        sum += process(words + at / sizeof *words, MIN(size, end - at));
    munmap(words, end);
    calls += 2;
    return sum;
}

int main(int argc, char **argv)
{
    const char *const methods[] = {[BY_CALLS] = "read", [BY_MAPPING] = "mmap", NULL};
    const struct parameter parameters[] = {
        {"method", &method, .meaning = "how it reaches the file", .choices = methods},
        {"pages", &pages, 1, MAX_FILE / PAGE_SIZE, "pages in the file"},
        {"size", &size, sizeof(uint32_t), MAX_RECORD, "bytes in a record, a multiple of 4"},
        {"update", &update, 0, 1, "1 also changes every record"},
        {"seed", &seed, 0, UINT32_MAX, "for the file's contents"},
        {NULL},
    };
    parse_arguments(argv, "Makes a file, then measures one pass through its records.", parameters);
    if (size % sizeof(uint32_t))
        usage_error("size must be a multiple of 4, not %u", size);

    uint32_t expected = 0;
    int fd = make_file(&expected);
    memset(buffer, 0, size); /* so that its first faults are not counted */

    struct cost start = cost_now();
    bool intact = (method == BY_CALLS ? pass_by_calls : pass_by_mapping)(fd) == expected;
    uint64_t cpu_ns = cost_now().cpu_ns - start.cpu_ns;
    if (!intact)
        fail("corrupt data: the words that were read are not the ones that were written");
    printf("%u system calls, %llu us of CPU time\n", calls, cpu_ns / NS_PER_US);
    report_success(&start);
    return 0;
}
