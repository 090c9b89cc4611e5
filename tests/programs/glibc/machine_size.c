/* What a program asks about the machine. Given enough memory, glibc's qsort keeps equal items in
 * order. */
#include "tests/programs/glibc/check.h"

#include <sys/random.h>
#include <sys/sysinfo.h>
#include <sys/utsname.h>

#define ITEMS 20000
#define KEYS  7

static int by_key(const void *a, const void *b)
{
    return *(const int *)a % KEYS - *(const int *)b % KEYS;
}

static void limits(void)
{
    struct rlimit limit = {5, 6};
    WORKS(setrlimit(RLIMIT_NOFILE, &limit));
    SURVIVES(HOLDS(prlimit(getppid(), RLIMIT_NOFILE, NULL, &limit) == 0 && limit.rlim_max == 6);
             WORKS(dup2(1, 4)); FAILS(dup2(1, 5), EBADF); FAILS(fcntl(1, F_DUPFD, 4), EMFILE));
    FAILS(setrlimit(RLIMIT_NOFILE, &(struct rlimit){4, 3}), EINVAL);
    WORKS(setrlimit(RLIMIT_AS, &(struct rlimit){64 * MIB, 64 * MIB}));
    FAILS(mmap(NULL, 64 * MIB, READ_WRITE, PRIVATE, -1, 0), ENOMEM);
    HOLDS(sbrk(64 * MIB) == (void *)-1 && sbrk(MIB) != (void *)-1);
    FAILS(getrlimit(99, &limit), EINVAL);
}

int main(void)
{
    EQUAL(errno, 0);
    struct utsname names;
    HOLDS(uname(&names) == 0 && strchr(names.release, '.'));
    uint64_t random[2] = {0};
    HOLDS(getrandom(random, 7, 0) == 7 && read(open("/dev/urandom", O_RDONLY), random + 1, 7) == 7);
    HOLDS(random[0] != random[1] && random[0] >> 56 == 0);
    EQUAL(sysconf(_SC_NPROCESSORS_ONLN) > 0, true);
    SURVIVES(limits());

    struct sysinfo info = {0};
    WORKS(sysinfo(&info));
    HOLDS((uint64_t)info.totalram * info.mem_unit > 16ull * MIB);
    HOLDS(info.freeram <= info.totalram && info.freeswap <= info.totalswap);
    FAILS(syscall(SYS_sysinfo, NULL), EFAULT);

    static int items[ITEMS];
    for (int i = 0; i < ITEMS; i++)
        items[i] = i;
    qsort(items, ITEMS, sizeof items[0], by_key);
    int out_of_order = 0;
    for (int i = 1; i < ITEMS; i++)
        out_of_order += by_key(&items[i - 1], &items[i]) == 0 && items[i - 1] > items[i];
    EQUAL(out_of_order, 0);
    return failures;
}
