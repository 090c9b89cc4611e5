/*
 * Has the kernel make every kind of allocation, in as few as it can, so that each can be made to
 * fail in turn. A call may be refused and a process may be killed, but no data may be wrong.
 */
#include "user/lib/user.h"

#define PAGES        20
#define READ_WRITE   (PROT_READ | PROT_WRITE)
#define EXIT_REFUSED 3

static long must(const char *call, long result)
{
    if (!mmap_error((void *)result))
        return result;
    if (result != -ENOMEM && result != -EAGAIN && result != -EFAULT && result != -ENOSPC)
        fail("%s: %s", call, error_text(result));
    printf("%s: %s\n", call, error_text(result));
    exit(EXIT_REFUSED);
}

static char *map(uint32_t size, int flags, int fd)
{
    return (char *)must("mmap", (long)mmap(NULL, size, READ_WRITE, flags, fd, 0));
}

/* Checks that the first byte of each page is `old`, and makes it `new`. */
static void change(volatile char *start, uint32_t pages, char old, char new)
{
    for (uint32_t i = 0; i < pages; i++, start += PAGE_SIZE) {
        if (*start != old)
            fail("the byte at %p is %d, not %d", start, *start, old);
        *start = new;
    }
}

static void await(int child)
{
    int status;
    must("waitpid", waitpid(child, &status, 0));
    if (status != 0)
        exit(status_code(status));
}

/* A call that was refused must leave the pages that it did not name as they were. */
static void split_regions(char *start)
{
    long protected = mprotect(start + PAGE_SIZE, PAGE_SIZE, PROT_READ);
    long unmapped = munmap(start + 3 * PAGE_SIZE, PAGE_SIZE);
    long replaced = (long)mmap(start + 5 * PAGE_SIZE, PAGE_SIZE, READ_WRITE,
                               MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
    for (uint32_t page = 0; page < 8; page += 2)
        change(start + page * PAGE_SIZE, 1, 1, 1);
    must("mprotect", protected);
    must("munmap", unmapped);
    must("mmap", replaced);
}

static void set_option(const char *option)
{
    char why[MESSAGE_SIZE];
    if (syscall(SYS_OPTION_SET, option, why) != 0) {
        printf("%s: %s\n", option, why);
        exit(EXIT_REFUSED);
    }
}

int main(int argc, char **argv)
{
    if (argc > 1)
        return 0;
    int fd = must("open", open("file", O_RDWR | O_CREAT)), ends[2];
    must("ftruncate", syscall(SYS_FTRUNCATE, fd, 2 * PAGE_SIZE));
    must("pwrite", syscall(SYS_PWRITE64, fd, "\0", 1, 3 * PAGE_SIZE));
    must("rename", syscall(SYS_RENAME, "file", "renamed"));
    must("pipe", pipe(ends));
    must("write", write(ends[1], "x", 1));
    long end = syscall(SYS_BRK, 0) + PAGE_SIZE;
    must("brk", syscall(SYS_BRK, end) == end ? 0 : -ENOMEM);

    char *private = map(PAGES * PAGE_SIZE, MAP_PRIVATE | MAP_ANONYMOUS, -1);
    char *shared = map(2 * PAGE_SIZE, MAP_SHARED | MAP_ANONYMOUS, -1);
    char *file = map(2 * PAGE_SIZE, MAP_SHARED, fd), *copy = map(2 * PAGE_SIZE, MAP_PRIVATE, fd);
    char *huge = map(HUGE_PAGE_SIZE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_HUGETLB, -1);
    change(private, PAGES, 0, 1);
    change(shared, 1, 0, 0);
    change(file, 2, 0, 2);
    change(copy, 2, 2, 3);
    change(huge, 1, 0, 4);

    int child = fork();
    if (child == 0) {
        change(private, 3, 1, 5);
        change(shared, 2, 0, 6);
        change(file, 2, 2, 7);
        change(huge, 1, 4, 8);
        long result = execv(argv[0], (char *[]){argv[0], "again", NULL});
        change(private, 3, 5, 5);
        must("execve", result);
    }
    if (child < 0)
        change(private, PAGES, 1, 1);
    await(must("fork", child));

    set_option("policy=lru");
    set_option("scope=local");
    change(private, PAGES, 1, 1);
    change(shared, 2, 6, 6);
    change(file, 2, 7, 7);
    change(copy, 2, 3, 3);
    change(huge, 1, 4, 4);
    split_regions(private);
    printf("nothing was refused\n");
    return 0;
}
