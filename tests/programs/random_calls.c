/*
 * Makes random system calls with random arguments, in short-lived children. A secret lies in a
 * witness's memory, in recycled frames, swap slots and file blocks, and on the caller's own kernel
 * stack. No call may bring it, or the kernel's memory, to light.
 */
#include "tests/programs/guest_only.h"
#include "tests/programs/witness.h"

#define SANDBOX        0x20000000u /* where the pointers point, with room above for mappings */
#define SANDBOX_PAGES  4
#define KERNEL_START   0xc0000000u
#define CALLS_IN_CHILD 100
#define FRAME_SIZE     880 /* of a signal frame, from its siginfo on, at least */
#define CLONE_VM       0x100
#define EXIT_LEAK      77
#define READ_WRITE     (PROT_READ | PROT_WRITE)

/*
 * What the arguments should look like, since wholly random ones seldom get past the first check:
 * a descriptor, pointer, address of a page, length, name, small number, flags, process, piece of
 * advice, or eight, the size of a set of signals.
 */
static const struct call {
    long number;
    const char *shape;
} calls[] = {
    {SYS_READ, "dpl"},
    {SYS_WRITE, "dpl"},
    {SYS_OPEN, "nfs"},
    {SYS_CLOSE, "d"},
    {SYS_WAITPID, "ips"},
    {SYS_CREAT, "ns"},
    {SYS_UNLINK, "n"},
    {SYS_EXECVE, "npp"},
    {SYS_TIME, "p"},
    {SYS_LSEEK, "dls"},
    {SYS_ACCESS, "ns"},
    {SYS_KILL, "is"},
    {SYS_RENAME, "nn"},
    {SYS_DUP, "d"},
    {SYS_PIPE2, "pf"},
    {SYS_BRK, "a"},
    {SYS_IOCTL, "dfp"},
    {SYS_SETPGID, "ii"},
    {SYS_DUP2, "dd"},
    {SYS_GETRUSAGE, "sp"},
    {SYS_MUNMAP, "al"},
    {SYS_TRUNCATE, "nl"},
    {SYS_FTRUNCATE, "dl"},
    {SYS_SETPRIORITY, "sis"},
    {SYS_WAIT4, "ipsp"},
    {SYS_FSYNC, "d"},
    {SYS_CLONE, "fspsp"},
    {SYS_MPROTECT, "als"},
    {SYS_LLSEEK, "dslps"},
    {SYS_MSYNC, "als"},
    {SYS_READV, "dps"},
    {SYS_WRITEV, "dps"},
    {SYS_PREAD64, "dplls"},
    {SYS_PWRITE64, "dplls"},
    {SYS_UGETRLIMIT, "sp"},
    {SYS_MMAP2, "alsfds"},
    {SYS_MMAP2, "alsfds"},
    {SYS_MMAP2, "alsfdl"},
    {SYS_FTRUNCATE64, "dls"},
    {SYS_STAT64, "np"},
    {SYS_FSTAT64, "dp"},
    {SYS_MINCORE, "alp"},
    {SYS_MADVISE, "alv"},
    {SYS_MADVISE, "alv"},
    {SYS_FADVISE64, "dlsls"},
    {SYS_FADVISE64_64, "dlslss"},
    {SYS_READAHEAD, "dlsl"},
    {SYS_SCHED_SETAFFINITY, "iep"},
    {SYS_SCHED_GETAFFINITY, "iep"},
    {SYS_SIGPROCMASK, "spp"},
    {SYS_TKILL, "is"},
    {SYS_MLOCK2, "als"},
    {SYS_FCNTL64, "dss"},
    {SYS_SET_THREAD_AREA, "p"},
    {SYS_CLOCK_GETTIME, "sp"},
    {SYS_OPENAT, "dnfs"},
    {SYS_FSTATAT64, "dnpf"},
    {SYS_FORK, ""},
    {SYS_FALLOCATE, "dslsls"},
    {SYS_GETCWD, "ps"},
    {SYS_SYSINFO, "p"},
    {SYS_FCNTL64, "dsp"},
    {SYS_RT_SIGACTION, "sppe"},
    {SYS_RT_SIGPROCMASK, "sppe"},
    {SYS_RT_SIGPENDING, "pe"},
    {SYS_SIGALTSTACK, "pp"},
    {SYS_SETITIMER, "spp"},
    {SYS_GETITIMER, "sp"},
    {SYS_TIMES, "p"},
    {SYS_FUTEX, "pssp"},
    {SYS_MLOCK, "al"},
    {SYS_MUNLOCK, "al"},
    {SYS_MLOCKALL, "s"},
    {SYS_MREMAP, "allsa"},
    {SYS_REMAP_FILE_PAGES, "alss"},
    {SYS_POLL, "pss"},
    {SYS_GETDENTS64, "dpl"},
    {SYS_READLINK, "npl"},
    {SYS_UTIMENSAT, "dnp"},
    {SYS_UNLINKAT, "dnf"},
    {SYS_PRLIMIT64, "ispp"},
    {SYS_SETRLIMIT, "sp"},
    {SYS_UNAME, "p"},
    {SYS_GETRANDOM, "pls"},
    {SYS_CLOCK_GETRES, "sp"},
    {SYS_GETTIMEOFDAY, "pp"},
    {SYS_VM_STATS, "pl"},
    {SYS_PROCESS_INFO, "sp"},
    {SYS_REGION_INFO, "isp"},
    {SYS_FRAME_INFO, "ssp"},
    {SYS_FILE_INFO, "sp"},
    {SYS_OPTION_INFO, "sp"},
    {SYS_OPTION_SET, "np"},
    {SYS_OPTION_NOTE, "p"},
};

static const char *const names[] = {
    "a",
    "b",
    "/tmp/c",
    "",
    "/",
    "/dev/zero",
    "/dev/null",
    "/bin/echo",
    "/dev/shm/d",
    "/proc/",
    "/proc/meminfo",
    "/proc/self/exe",
    "/proc/self/smaps",
    "/proc/self/pagemap",
    "../tmp/./c",
    "policy=mru",
    "scope=local",
    "scope=global",
    "policy=clock:x",
    "prefetch=4",
    "frames=16",
    "=",
};

static const uint32_t edges[] = {
    0,
    0x7fffffff,
    0x80000000,
    KERNEL_START - PAGE_SIZE,
    KERNEL_START - 1,
    0xc0100000,
    KERNEL_START,
    0xffc00000,
    -PAGE_SIZE,
    UINT32_MAX,
    0x000fffff,
    0x00100000,
    HUGE_PAGE_SIZE,
    -100,
};

static const uint32_t flags[] = {
    MAP_SHARED,
    MAP_PRIVATE,
    MAP_PRIVATE | MAP_FIXED,
    MAP_SHARED | MAP_FIXED,
    MAP_ANONYMOUS,
    MAP_POPULATE,
    MAP_HUGETLB,
    O_RDWR | O_CREAT,
    O_TRUNC,
    O_APPEND,
    O_CLOEXEC,
    SIGCHLD,
    TCGETS,
    TCSETS,
    0,
};

static uint32_t state;
static volatile uint32_t *counts; /* of calls made and of calls that succeeded */

static uint32_t below(uint32_t limit)
{
    return random_below(&state, limit);
}

static uint32_t argument(char shape)
{
    if (below(12) == 0)
        return below(4) ? edges[below(COUNT_OF(edges))] : random_next(&state);
    switch (shape) {
    case 'd':
        return 3 + below(6);
    case 'p':
        return SANDBOX + below(SANDBOX_PAGES * PAGE_SIZE / 4) * 4 + (below(8) ? 0 : below(4));
    case 'a':
        return below(8) ? SANDBOX + (SANDBOX_PAGES + below(12)) * PAGE_SIZE : 0;
    case 'l':
        return below(2) ? below(6) * PAGE_SIZE : below(3 * PAGE_SIZE);
    case 'n':
        return (uint32_t)names[below(COUNT_OF(names))];
    case 'f':
        return flags[below(4)] | flags[below(COUNT_OF(flags))] | flags[below(COUNT_OF(flags))];
    case 'v':
        return below(25);
    case 'e':
        return sizeof(uint64_t);
    case 'i':
        return below(4) ? getpid() + below(3) : below(4);
    default:
        return below(2) ? below(below(4) ? 6 : 70) : 0;
    }
}

static void look_for_secret(const uint32_t *words, uint32_t size)
{
    for (uint32_t i = 0; i < size / sizeof *words; i++)
        if (words[i] == SECRET)
            exit(EXIT_LEAK);
}

/* The kernel copies a path to its stack, where the next call's unset bytes would pick it up. */
static void stain_kernel_stack(void)
{
    static char path[250];
    memset(path, (uint8_t)SECRET, sizeof path - 1);
    syscall(SYS_ACCESS, path, 0);
    memset(path, 0, sizeof path);
}

/* Keeps the caller from ending the test itself: it may touch only itself and its children. */
static bool is_allowed(long number, const uint32_t *args, int self)
{
    if (number == SYS_KILL || number == SYS_TKILL || number == SYS_TGKILL)
        return (int)args[0] >= self && (number != SYS_TGKILL || (int)args[1] >= self);
    if (number == SYS_PRLIMIT64 || number == SYS_SCHED_SETAFFINITY)
        return args[0] == 0 || (int)args[0] >= self;
    if (number == SYS_VFORK || (number == SYS_CLONE && (args[0] & CLONE_VM)))
        return false; /* the child would trample the caller's stack */
    return number != SYS_POWER_OFF && number != SYS_EXIT && number != SYS_EXIT_GROUP;
}

static void make_call(int self)
{
    struct call call = calls[below(COUNT_OF(calls))];
    if (below(8) == 0) /* any number at all, with another call's arguments */
        call.number = below(8) ? below(450) : SYS_VM_STATS + argument('s');
    uint32_t args[6];
    for (uint32_t i = 0; i < COUNT_OF(args); i++)
        args[i] = argument(i < strlen(call.shape) ? call.shape[i] : 's');
    if (!is_allowed(call.number, args, self))
        return;

    stain_kernel_stack();
    if (below(16) == 0)
        syscall(SYS_KILL, self, SIGUSR1);
    counts[0]++;
    long result = syscall(call.number, args[0], args[1], args[2], args[3], args[4], args[5]);
    if (getpid() != self)
        exit(0);
    if (mmap_error((void *)result))
        return;
    counts[1]++;
    if (call.number == SYS_MMAP2 && (uint32_t)result >= KERNEL_START)
        exit(EXIT_LEAK);
    if (call.number == SYS_MMAP2 && args[2] & PROT_READ && below(2))
        look_for_secret((uint32_t *)result, PAGE_SIZE);
    /* A device may accept bytes without reading them, so see whether they arrived. */
    if (call.number == SYS_PWRITE64 && result > 0 && args[1] >= KERNEL_START && args[0] == 3 &&
        syscall(SYS_PREAD64, 3, SANDBOX, 1, args[3], args[4]) == 1 && *(char *)SANDBOX)
        exit(EXIT_LEAK);
    if (strchr(call.shape, 'p'))
        look_for_secret((uint32_t *)SANDBOX, SANDBOX_PAGES * PAGE_SIZE);
}

/* The kernel builds the frame on its own stack first. Now and then, one word of it is spoiled. */
static void meddle_with_frame(int signal, const struct linux_siginfo *info)
{
    look_for_secret((const uint32_t *)info, FRAME_SIZE);
    if (below(4) == 0)
        ((uint32_t *)info)[below(FRAME_SIZE / 8)] = argument('p');
}

static _Noreturn void be_caller(void)
{
    handle_signal(SIGUSR1, meddle_with_frame, 0);
    for (int fd = 0; fd < 8; fd++)
        close(fd);
    for (int fd = STDIN; fd <= STDERR; fd++)
        open("/dev/null", O_RDWR);
    int ends[2];
    open("a", O_RDWR | O_CREAT);
    open("b", O_RDWR | O_CREAT);
    pipe(ends);

    /* The sandbox starts full of what a vector of buffers or of arguments might hold. */
    uint32_t *words = mmap((void *)SANDBOX, SANDBOX_PAGES * PAGE_SIZE, READ_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
    for (uint32_t i = 0; i < SANDBOX_PAGES * PAGE_SIZE / sizeof *words; i++) {
        if (words[i] != 0)
            exit(EXIT_LEAK);
        words[i] = argument(i % 2 ? 's' : 'p');
    }
    for (int self = getpid(), i = 0; i < CALLS_IN_CHILD; i++)
        make_call(self);
    exit(0);
}

/* Leaves the secret in every frame, and in swap slots, file blocks and a pipe's buffer. */
static _Noreturn void litter(void)
{
    uint32_t pages = 2 * stats_of_pagelab().frames;
    char *secrets = allocate_pages(pages);
    int fd = open("litter", O_WRONLY | O_CREAT), ends[2];
    memset(secrets, (uint8_t)SECRET, pages * PAGE_SIZE);
    write(fd, secrets, pages * PAGE_SIZE);
    syscall(SYS_FSYNC, fd);
    unlink("litter");
    pipe(ends);
    write(ends[1], secrets, PAGE_SIZE);
    exit(0);
}

/* A child that blocks is killed once it has made no call for a while. */
static int run_child(void (*body)(void), bool may_block)
{
    int status = 0, child = fork();
    if (child < 0)
        fail("fork: %s", error_text(child));
    if (child == 0)
        body();
    for (uint32_t before = UINT32_MAX; may_block && counts[0] != before; sleep_ns(20 * NS_PER_MS))
        before = counts[0];
    if (may_block)
        kill(child, SIGKILL);
    waitpid(child, &status, 0);
    return status_code(status);
}

int main(int argc, char **argv)
{
    uint32_t seed = 1, children = 50;
    const struct parameter parameters[] = {
        {"seed", &seed, 0, UINT32_MAX, "for every choice"},
        {"children", &children, 1, UINT32_MAX, "that make calls, one after another"},
        {NULL},
    };
    parse_arguments(argv, "Makes random system calls.", parameters);
    require_pagelab();
    struct witness witness = start_witness();
    counts = mmap(NULL, PAGE_SIZE, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    for (uint32_t child = 0; child < children; child++) {
        state = random_next(&seed);
        if (child % 16 == 0)
            run_child(litter, false);
        if (run_child(be_caller, true) == EXIT_LEAK)
            fail("child %u saw memory that is not its own", child);
    }
    printf("%u calls, %u succeeded\n", counts[0], counts[1]);
    hear_witness(witness);
    return 0;
}
