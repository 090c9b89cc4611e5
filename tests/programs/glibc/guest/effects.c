/* Calls whose effect shows only in PageLab's counters or limits. It needs 256 frames. */
#include "tests/programs/glibc/check.h"

#include <poll.h>
#include <sched.h>
#include <sys/uio.h>
#include <time.h>

#undef MIB
#include "lib/abi.h"

#define LARGEST_FILE INT32_MAX
#define MS           1000000ll

static struct vm_stats stats(void)
{
    struct vm_stats now;
    syscall(SYS_VM_STATS, &now, sizeof now);
    return now;
}

/* How far a counter moves during a call. */
#define COUNT(counter, call) (earlier = stats().counter, (void)(call), stats().counter - earlier)
static uint64_t earlier;

static void set(const char *option)
{
    char why[MESSAGE_SIZE];
    if (syscall(SYS_OPTION_SET, option, why))
        abort();
}

static void read_pages(const char *start, int pages)
{
    for (int i = 0; i < pages; i++)
        peek(start + i * PAGE);
}

static char *filled(int pages)
{
    return memset(map_anonymous(pages), 1, pages * PAGE);
}

static void writing_back(void)
{
    int fd = lettered_file("written", 8 * PAGE);
    EQUAL(COUNT(file_writes, fsync(fd)), 8);
    EQUAL(COUNT(file_writes, fsync(fd)), 0);
    char *start = memset(map(6, READ_WRITE, MAP_SHARED, fd, 1), 1, 6 * PAGE);
    pwrite(fd, "x", 1, 0);
    pwrite(fd, "x", 1, 7 * PAGE);
    EQUAL(COUNT(file_writes, msync(map(8, READ_WRITE, MAP_PRIVATE, fd, 0), 8 * PAGE, MS_SYNC)), 0);
    EQUAL(COUNT(file_writes, msync(start + PAGE, 2 * PAGE, MS_SYNC)), 2);
    mprotect(start + 4 * PAGE, 2 * PAGE, PROT_READ);
    EQUAL(COUNT(file_writes, msync(start, 6 * PAGE, MS_SYNC)), 4);
    EQUAL(COUNT(file_writes, fsync(fd)), 2);
    poke(start, 2);
    EQUAL(COUNT(file_writes, fsync(fd)), 1);
    EQUAL(COUNT(swap_outs, msync(memset(map(1, READ_WRITE, SHARED, -1, 0), 1, 1), 1, MS_SYNC)), 0);

    /* A hole takes no frame, whether it is read or cut. */
    ftruncate(fd, 20 * PAGE);
    EQUAL(COUNT(free_frames, byte_at(fd, 15 * PAGE) + ftruncate(fd, 12 * PAGE + 1)), 0);
    EQUAL(COUNT(free_frames, ftruncate(fd, 5 * PAGE)), 3);
    unlink("written");
}

static void largest_file(void)
{
    int fd = lettered_file("largest", 0);
    unlink("largest");
    FAILS(ftruncate64(fd, LARGEST_FILE + 1ll), EFBIG);
    FAILS(fallocate64(fd, 0, 1ll << 32, 1), EFBIG);
    FAILS(fallocate(fd, FALLOC_FL_KEEP_SIZE, 0, 1), EOPNOTSUPP);
    WORKS(ftruncate(fd, LARGEST_FILE));
    EQUAL(pwrite(fd, "ab", 2, LARGEST_FILE - 1), 1);
    FAILS(pwrite(fd, "c", 1, LARGEST_FILE), EFBIG);
    EQUAL(pread64(fd, &fd, 1, 1ll << 32), 0);
    EQUAL(lseek(fd, 0, SEEK_END), LARGEST_FILE);
    FAILS(lseek(fd, 1, SEEK_END), EINVAL);
    FAILS(lseek64(fd, 1ll << 32, SEEK_SET), EINVAL);
    FAILS(syscall(SYS_mmap2, 0, 2 * PAGE, PROT_READ, MAP_SHARED, fd, -1), EOVERFLOW);
}

static void fixed_things(void)
{
    char path[16];
    struct rlimit limit;
    HOLDS(syscall(SYS_getcwd, path, 2) == 2 && !strcmp(path, "/"));
    HOLDS(readlink("/proc/self/exe", path, sizeof path) == 8 && !strncmp(path, "/effects", 8));
    EQUAL(writev(creat("part", 0600), (struct iovec[]){{"ab", 2}, {NULL, 2}}, 2), 2);
    FAILS(unlink("/dev/null"), EPERM);
    FAILS(unlink("/proc/self/exe"), EPERM);
    FAILS(unlinkat(AT_FDCWD, "/tmp", AT_REMOVEDIR), EPERM);
    FAILS(unlinkat(AT_FDCWD, "/dev/null", AT_REMOVEDIR), ENOTDIR);
    FAILS(utimensat(AT_FDCWD, "/dev/null", NULL, 0), EPERM);
    FAILS(creat("/dev/new", 0600), ENOENT);
    FAILS(rename("effects", "/dev/new"), ENOENT);
    WORKS(access("/tmp/../effects", F_OK));
    FAILS(kill(getpid(), SIGSTOP), EINVAL);
    FAILS(kill(getpid(), SIGTTOU), EINVAL);
    HOLDS(getrlimit(RLIMIT_STACK, &limit) == 0 && setrlimit(RLIMIT_STACK, &limit) == 0);
    FAILS(setrlimit(RLIMIT_STACK, &(struct rlimit){PAGE, PAGE}), EPERM);
    FAILS(setrlimit(RLIMIT_NOFILE, &(struct rlimit){3, 257}), EPERM);
    HOLDS(setpriority(PRIO_PROCESS, 0, -99) == 0 && getpriority(PRIO_PROCESS, 0) == -20);
}

static void edges_of_the_space(void)
{
    char *lowest = (char *)0x10000, *top = (char *)0xbf000000;
    FAILS(mmap(lowest - PAGE, PAGE, PROT_READ, PRIVATE | MAP_FIXED, -1, 0), EPERM);
    HOLDS(mmap(lowest - PAGE, PAGE, PROT_READ, PRIVATE, -1, 0) > (void *)lowest);
    HOLDS(mmap(lowest, PAGE, PROT_READ, PRIVATE, -1, 0) == lowest);
    HOLDS(mmap(lowest, PAGE, PROT_READ, PRIVATE | MAP_FIXED, -1, 0) == lowest);
    HOLDS(mmap(top - PAGE, 2 * PAGE, PROT_READ, PRIVATE, -1, 0) != top - PAGE);
    HOLDS(mmap(top - 2 * PAGE, PAGE, PROT_READ, PRIVATE, -1, 0) == top - 2 * PAGE);
    HOLDS(mremap(top - 2 * PAGE, PAGE, 2 * PAGE, 0) == top - 2 * PAGE);
    FAILS(mremap(top - 2 * PAGE, 2 * PAGE, 3 * PAGE, 0), ENOMEM);

    char *huge = map(2048, READ_WRITE, PRIVATE | MAP_HUGETLB, -1, 0);
    unsigned char in_core[2];
    poke(huge, 1);
    HOLDS(mincore(huge + 1023 * PAGE, 2 * PAGE, in_core) == 0 && in_core[0] && !in_core[1]);
    FAILS(munmap(huge, PAGE), EINVAL);
    DIES(SIGSEGV, poke(huge, 2); mprotect(huge, 1024 * PAGE, PROT_READ); poke(huge, 3));
    FAILS(mmap(NULL, 7 * 1024 * PAGE, READ_WRITE, PRIVATE | MAP_HUGETLB, -1, 0), ENOMEM);
}

static void limit_on_size(void)
{
    struct process_info self;
    for (int index = 0; syscall(SYS_PROCESS_INFO, index, &self) == 0 && self.pid != getpid();)
        index++;
    WORKS(setrlimit(RLIMIT_AS, &(struct rlimit){(self.size + 3) * PAGE, RLIM_INFINITY}));
    char *start = map_anonymous(2);
    FAILS(mmap(NULL, 2 * PAGE, PROT_READ, PRIVATE, -1, 0), ENOMEM);
    FAILS(mremap(start, 2 * PAGE, 4 * PAGE, MREMAP_MAYMOVE), ENOMEM);
    WORKS(mremap(start, 2 * PAGE, 3 * PAGE, MREMAP_MAYMOVE));
}

/* What its parent had mapped, a child reads with no fault, and so does a process after mremap. */
static void staying_mapped(void)
{
    char *start = filled(30);
    SURVIVES(HOLDS(COUNT(faults, read_pages(start, 30)) < 3));
    start = mremap(start, 30 * PAGE, 30 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, map_anonymous(30));
    HOLDS(COUNT(faults, read_pages(start, 30)) < 3);
}

static int count_regions(void)
{
    struct region_info info;
    int count = 0;
    while (syscall(SYS_REGION_INFO, 0, count, &info, sizeof info) == 0)
        count++;
    return count;
}

/* Regions that become alike are joined, and a page table goes with its last region. */
static void tidying_up(void)
{
    char *start = mmap((void *)0x70000000, 3 * PAGE, READ_WRITE, PRIVATE, -1, 0);
    int regions = count_regions();
    HOLDS(mprotect(start + PAGE, PAGE, PROT_READ) == 0 && count_regions() == regions + 2);
    HOLDS(mprotect(start + PAGE, PAGE, READ_WRITE) == 0 && count_regions() == regions);
    WORKS(mmap(start + PAGE, PAGE, READ_WRITE, PRIVATE | MAP_FIXED, -1, 0));
    EQUAL(count_regions(), regions);
    poke(start, 1);
    HOLDS(COUNT(faults, mprotect(start, PAGE, PROT_READ) + peek(start)) == 0);
    HOLDS((int64_t)COUNT(kernel_bytes, munmap(start, 3 * PAGE)) <= -PAGE);

    set("placement=next");
    char *first = map_anonymous(1), *second = map_anonymous(1);
    munmap(first, PAGE);
    SURVIVES(HOLDS(map_anonymous(1) == second + PAGE));
    set("placement=first");
}

static int count_referenced(void)
{
    static struct frame_info frames[256];
    int count = 0;
    for (long i = syscall(SYS_FRAME_INFO, 0, 256, frames) - 1; i >= 0; i--)
        count += (frames[i].flags & FRAME_INFO_REFERENCED) != 0;
    return count;
}

static void cooling(void)
{
    char *start = filled(30);
    count_referenced();
    int referenced = count_referenced();
    EQUAL(COUNT(evictions, madvise(start, 20 * PAGE, MADV_COLD)), 0);
    HOLDS(abs(referenced - count_referenced() - 20) <= 2);
}

static long peak(void)
{
    struct rusage used;
    getrusage(RUSAGE_SELF, &used);
    return used.ru_maxrss / 4;
}

/* Pages leave and come back, and the peak is the most that were in at once. */
static void peaks(void)
{
    char *away = filled(40);
    madvise(away, 40 * PAGE, MADV_PAGEOUT);
    peak();
    long first = peak();
    char *here = filled(30);
    EQUAL(peak(), first);
    SURVIVES(HOLDS(peak() < first - 5));
    memset(away, 2, 25 * PAGE);
    madvise(here, 30 * PAGE, MADV_PAGEOUT);
    HOLDS(labs(peak() - first - 15) <= 2);
    munmap(here, 30 * PAGE);
    filled(50);
    HOLDS(labs(peak() - first - 35) <= 2);
}

static long long ns_by(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * 1000 * MS + now.tv_nsec;
}

/* Nobody on this machine has polled before. */
static void first_poll(void)
{
    int line[2];
    pipe(line);
    if (start_child() == 0)
        _exit(usleep(1000) + write(line[1], "x", 1));
    long long start = ns_by(CLOCK_MONOTONIC);
    HOLDS(poll(&(struct pollfd){line[0], POLLIN}, 1, 500) == 1);
    HOLDS(ns_by(CLOCK_MONOTONIC) - start < 20 * MS);
}

/* Beside a busy process, a yield gives way at once, and a sleeper is on time but saves nothing. */
static void taking_turns(void)
{
    volatile char *flag = map(1, READ_WRITE, SHARED, -1, 0);
    pid_t busy = start_child();
    if (busy == 0)
        for (;;)
            *flag = 1;
    usleep(30000);
    long long start = ns_by(CLOCK_MONOTONIC);
    usleep(1500);
    HOLDS(ns_by(CLOCK_MONOTONIC) - start < 1.6 * MS);
    *flag = 0;
    sched_yield();
    EQUAL(*flag, 1);

    start = ns_by(CLOCK_MONOTONIC);
    long long cpu = ns_by(CLOCK_PROCESS_CPUTIME_ID);
    while (ns_by(CLOCK_MONOTONIC) - start < 20 * MS)
        for (int i = 0; i < 10000; i++)
            peek((char *)flag);
    HOLDS(llabs(ns_by(CLOCK_PROCESS_CPUTIME_ID) - cpu - 10 * MS) < 4 * MS);
    kill(busy, SIGKILL);
}

int main(void)
{
    void (*const parts[])(void) = {writing_back,  largest_file,   fixed_things, edges_of_the_space,
                                   limit_on_size, staying_mapped, tidying_up,   cooling,
                                   peaks,         first_poll,     taking_turns};
    for (size_t i = 0; i < sizeof parts / sizeof parts[0]; i++)
        SURVIVES(parts[i]());
    return failures;
}
