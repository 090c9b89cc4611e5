/* Every figure of /proc and of lib/abi.h, for a process whose pages are known. */
#include "tests/programs/glibc/check.h"

#include <dirent.h>
#include <sys/sysinfo.h>
#include <time.h>

#undef MIB
#include "lib/abi.h"

#define KB 4 /* in a page */

#define PRESENT   (1ull << 63)
#define SWAPPED   (1ull << 62)
#define IN_OBJECT (1ull << 61)
#define EXCLUSIVE (1ull << 56)

typedef char text[16 * PAGE];

static text before, after;
static int file;

static char *load(text into, const char *path)
{
    int fd = open(path, O_RDONLY);
    size_t size = 0;
    for (ssize_t got; (got = read(fd, into + size, 1000)) > 0;)
        size += got;
    into[size] = '\0';
    close(fd);
    return into;
}

static long figure(const char *in, const char *label)
{
    const char *place = strstr(in, label);
    return place ? atol(place + strlen(label)) : -99999;
}

static long growth(const char *label)
{
    return figure(after, label) - figure(before, label);
}

/* Counted from 1, as proc(5) does. */
static long long field(const char *line, int number)
{
    while (--number)
        line = strchr(line, ' ') + 1;
    return atoll(line);
}

static char *used(int pages, int flags, int fd, int read, int written)
{
    char *start = map(pages, READ_WRITE, flags, fd, 0);
    for (int i = 0; i < read; i++)
        peek(start + i * PAGE);
    for (int i = 0; i < written; i++)
        poke(start + i * PAGE, 1);
    return start;
}

/* Each kind of page gets a count of its own. What it maps stays. */
static void take_pages(void)
{
    madvise(used(40, PRIVATE, -1, 0, 13), 5 * PAGE, MADV_PAGEOUT);
    used(20, SHARED, -1, 0, 3);
    used(11, MAP_SHARED, file, 7, 0);
    map(2, READ_WRITE, PRIVATE | MAP_LOCKED, -1, 0);
    map(6, PROT_READ | PROT_EXEC, PRIVATE, -1, 0);
    map(9, PROT_READ, PRIVATE, -1, 0);
}

/* Fills `before` and `after`. A first round brings in the program's own pages. */
static void watch(const char *path, void (*action)(void))
{
    for (int round = 0; round < 2; round++) {
        file = lettered_file("cold", 11 * PAGE);
        unlink("cold");
        fsync(file);
        char *contents = used(11, MAP_SHARED, file, 11, 0);
        madvise(contents, 11 * PAGE, MADV_PAGEOUT);
        munmap(contents, 11 * PAGE);
        load(before, path);
        action();
        load(after, path);
    }
}

static void status(void)
{
    watch("/proc/self/status", take_pages);
    HOLDS(growth("VmSize:") == 88 * KB && growth("VmLck:") == 2 * KB);
    HOLDS(growth("VmRSS:") == 20 * KB && growth("VmSwap:") == 5 * KB);
    HOLDS(growth("RssAnon:") == 10 * KB && growth("RssShmem:") == 3 * KB);
    HOLDS(growth("RssFile:") == 7 * KB && growth("VmStk:") == 0 && figure(after, "VmStk:") > 0);
    HOLDS(growth("VmData:") == 42 * KB && growth("VmExe:") == 6 * KB);
    HOLDS(figure(after, "\nPid:") == getpid() && figure(after, "PPid:") == getppid());
    HOLDS(strstr(after, "Name:\tfigures\nState:\tR (running)\n") && strstr(after, "\nUid:\t0"));

    munmap(used(50, PRIVATE, -1, 0, 50), 50 * PAGE);
    poke(map(2048, READ_WRITE, PRIVATE | MAP_HUGETLB, -1, 0), 1);
    mask(SIG_BLOCK, SIGUSR1);
    mask(SIG_BLOCK, SIGHUP);
    raise(SIGHUP);
    load(after, "/proc/self/status");
    HOLDS(figure(after, "VmHWM:") >= figure(after, "VmRSS:") + 45 * KB);
    HOLDS(figure(after, "HugetlbPages:") == 4096 && figure(after, "VmPTE:") >= 3 * KB);
    HOLDS(strstr(after, "ShdPnd:\t0000000000000001\nSigBlk:\t0000000000000201\n"));
}

static long long field_growth(int number)
{
    return field(after, number) - field(before, number);
}

static void statm(void)
{
    watch("/proc/self/statm", take_pages);
    HOLDS(field_growth(1) == 88 && field_growth(2) == 20 && field_growth(3) == 10);
    HOLDS(field_growth(4) == 6 && field_growth(6) == 42);
    load(before, "/proc/self/status");
    EQUAL(field(after, 6) * KB, figure(before, "VmData:") + figure(before, "VmStk:"));
}

static void spin(void)
{
    while (clock() < CLOCKS_PER_SEC / 50) {
        /* For two ticks. */
    }
}

static void process_stat(void)
{
    struct rusage children;
    watch("/proc/self/stat", take_pages);
    HOLDS(field_growth(10) == 18 && field_growth(12) == 7);
    HOLDS(field_growth(23) == 88 * PAGE && field_growth(24) == 20);
    SURVIVES(used(11, MAP_SHARED, file, 11, 0); spin());
    setpriority(PRIO_PROCESS, 0, -3);
    spin();
    getrusage(RUSAGE_CHILDREN, &children);
    load(after, "/proc/self/stat");
    HOLDS(field(after, 11) == children.ru_minflt && field(after, 13) == children.ru_majflt);
    HOLDS(children.ru_majflt >= 4 && field(after, 14) == 2 && field(after, 16) == 2);
    HOLDS(field(after, 5) == getpgrp() && field(after, 18) == 17 && field(after, 19) == -3);
    HOLDS(field(after, 22) > 0 && field(after, 47) > (long)after &&
          field(after, 47) < (long)sbrk(0));
}

static void meminfo(void)
{
    struct sysinfo info;
    watch("/proc/meminfo", take_pages);
    HOLDS(growth("MemFree:") == -20 * KB && growth("MemAvailable:") == -13 * KB);
    HOLDS(growth("\nCached:") == 10 * KB && growth("Shmem:") == 3 * KB);
    HOLDS(growth("AnonPages:") == 10 * KB && growth("Mlocked:") == 2 * KB);
    HOLDS(growth("SwapFree:") == -5 * KB && growth("SwapCached:") == 0);
    HOLDS(strstr(after, "\nWriteback:             0 kB\n") && strstr(after, "\nSReclaimable: "));
    EQUAL(figure(after, "MemTotal:") - figure(after, "Buffers:"), 1024 * KB);
    EQUAL(figure(after, "Hugepagesize:"), 4096);
    HOLDS(sysinfo(&info) == 0 && info.procs == 4 &&
          (long)info.sharedram * KB == figure(after, "Shmem:"));

    char *page = used(1, PRIVATE, -1, 0, 1);
    madvise(page, PAGE, MADV_PAGEOUT);
    peek(page);
    EQUAL(figure(load(after, "/proc/meminfo"), "SwapCached:"), KB);
}

static void vmstat(void)
{
    watch("/proc/vmstat", take_pages);
    HOLDS(growth("nr_free_pages") == -20 && growth("nr_mlock") == 2);
    HOLDS(growth("nr_anon_pages") == 10 && growth("nr_file_pages") == 10);
    HOLDS(growth("pgpgin") == 7 * KB && growth("pgpgout") == 5 * KB && growth("pswpout") == 5);
    HOLDS(growth("pgfault") == 25 && growth("pgmajfault") == 7 && growth("oom_kill") == 0);

    struct vm_stats stats;
    char *page = used(1, PRIVATE, -1, 0, 1);
    madvise(page, PAGE, MADV_PAGEOUT);
    peek(page);
    load(after, "/proc/vmstat");
    WORKS(syscall(SYS_VM_STATS, &stats, sizeof stats));
    HOLDS(stats.swap_ins > 0 && growth("pswpin") == 1);
    EQUAL(figure(after, "pgpgin"), (stats.swap_ins + stats.file_reads) * KB);
    EQUAL(figure(after, "pgpgout"), (stats.swap_outs + stats.file_writes) * KB);
}

static char *smaps_of(const void *start)
{
    char address[16];
    sprintf(address, "\n%08lx-", (long)start);
    return strstr(load(after, "/proc/self/smaps"), address);
}

static bool is_named(const void *start, const char *name)
{
    const char *end = strchr(smaps_of(start) + 1, '\n');
    return !strncmp(end - strlen(name), name, strlen(name));
}

static uint64_t entry_for(const char *address)
{
    uint64_t entry = 0;
    int fd = open("/proc/self/pagemap", O_RDONLY);
    pread(fd, &entry, sizeof entry, (uintptr_t)address / PAGE * sizeof entry);
    close(fd);
    return entry;
}

static void smaps(void)
{
    file = lettered_file("shown", 20 * PAGE);
    fsync(file);
    char *start = used(20, MAP_SHARED, file, 15, 1);
    used(3, MAP_SHARED, file, 3, 0);
    for (int i = 3; i < 7; i++)
        poke(start + i * PAGE, 1);
    const char *region = smaps_of(start);
    HOLDS(figure(region, "Size:") == 20 * KB && figure(region, "KernelPageSize:") == KB);
    HOLDS(figure(region, "Rss:") == 15 * KB && figure(region, "Pss:") == 12 * KB + 3 * KB / 2);
    HOLDS(figure(region, "Shared_Dirty:") == KB && figure(region, "Shared_Clean:") == 2 * KB);
    HOLDS(figure(region, "Private_Dirty:") == 4 * KB && figure(region, "Private_Clean:") == 8 * KB);
    HOLDS(figure(region, "Locked:") == 0 && strstr(region, " rw-s 00000000 00:01 "));
    EQUAL(entry_for(start) >> 56, (PRESENT | IN_OBJECT) >> 56);
    EQUAL(entry_for(start + 9 * PAGE) >> 56, (PRESENT | IN_OBJECT | EXCLUSIVE) >> 56);
    madvise(start + 9 * PAGE, PAGE, MADV_PAGEOUT);
    HOLDS(entry_for(start + 9 * PAGE) == 0 && figure(smaps_of(start), "Swap:") == 0);

    char *shared = used(4, SHARED, -1, 0, 3),
         *locked = map(2, PROT_READ, PRIVATE | MAP_LOCKED, -1, 0);
    madvise(shared, PAGE, MADV_PAGEOUT);
    HOLDS(figure(smaps_of(shared), "Swap:") == KB && entry_for(shared) & SWAPPED);
    HOLDS(figure(smaps_of(locked), "Locked:") == 2 * KB &&
          is_named(locked, " r--p 00000000 00:00 0 "));
    HOLDS(is_named(shared, " /dev/zero (deleted)") && is_named(start, " /shown"));
    HOLDS(close(file) == 0 && unlink("shown") == 0 && creat("another", 0600) >= 0);
    HOLDS(is_named(start, " /shown (deleted)"));
    HOLDS(strstr(load(after, "/proc/self/maps"), " [heap]\n") && strstr(after, " [stack]\n"));

    char *huge = map(2048, READ_WRITE, PRIVATE | MAP_HUGETLB, -1, 0);
    poke(huge, 1);
    HOLDS(entry_for(huge + PAGE) == entry_for(huge) + 1 && entry_for(huge + 4 * MIB) == 0);

    uint64_t entries[2];
    int pagemap = open("/proc/self/pagemap", O_RDONLY);
    FAILS(pread(pagemap, entries, 8, 4), EINVAL);
    FAILS(pread(pagemap, entries, 4, 8), EINVAL);
    FAILS(syscall(SYS_read, pagemap, NULL, 8), EFAULT);
    EQUAL(pread(pagemap, entries, sizeof entries, (0xc0000 - 1) * 8), 8);
    FAILS(open("/proc/self/pagemap", O_WRONLY), EACCES);
}

/* The names in a directory, each with a slash if it is one itself. */
static const char *listing(const char *path)
{
    char *end = after;
    DIR *directory = opendir(path);
    for (struct dirent *entry; (entry = readdir(directory));)
        end += sprintf(end, "%s%s ", entry->d_name, entry->d_type == DT_DIR ? "/" : "");
    closedir(directory);
    return after;
}

static bool describe(pid_t pid, struct process_info *info)
{
    for (int index = 0; syscall(SYS_PROCESS_INFO, index, info) == 0; index++)
        if (info->pid == pid)
            return true;
    return false;
}

static void zombie(void)
{
    char path[32];
    struct process_info info;
    struct region_info region;
    pid_t child = start_child();
    if (child == 0)
        _exit(3);
    usleep(20000);
    sprintf(path, "self/ 1/ 2/ %d/ %d/ %d/ ", getppid(), getpid(), child);
    HOLDS(strstr(listing("/proc"), path) && !strncmp(after, "./ ../ cpuinfo meminfo ", 23));
    sprintf(path, "/proc/%d", child);
    HOLDS(!strcmp(listing(path), "./ ../ cmdline maps smaps stat statm status pagemap "));
    HOLDS(!strcmp(listing("/dev"), "./ ../ shm/ null random urandom zero "));
    HOLDS(strstr(load(after, strcat(path, "/stat")), ") Z ") && field(after, 52) == 3 << 8);
    HOLDS(strstr(load(after, strcat(path, "us")), "Z (zombie)") && !strstr(after, "VmSize"));
    HOLDS(describe(child, &info) && info.parent == getpid() && !strcmp(info.state, "zombie"));
    HOLDS(info.size == 0 && info.cpu_ns > 0 && !strcmp(info.name, "figures"));
    FAILS(syscall(SYS_REGION_INFO, child, 0, &region, sizeof region), ENOENT);
    FAILS(getpgid(child), ESRCH);
    EQUAL(ending_of(child), 3);
    FAILS(syscall(SYS_REGION_INFO, child, 0, &region, sizeof region), ESRCH);
    HOLDS(!*load(after, "/proc/1/smaps") && !*load(after, "/proc/1/cmdline"));
    FAILS(open("/proc/1x", O_RDONLY), ENOENT);
    FAILS(open("/proc/1/exe", O_RDONLY), ENOENT);
    FAILS(kill(1, 0), EPERM);
}

static void machine(void)
{
    load(before, "/proc/stat");
    usleep(100000);
    int fd = open("/proc/stat", O_RDONLY);
    HOLDS(read(fd, after, PAGE) > 0 && usleep(100000) == 0 && pread(fd, after, PAGE, 0) > 0);
    HOLDS(field_growth(3) <= 1 && field_growth(6) >= 19 && field_growth(6) <= 21);
    HOLDS(field(strstr(after, "cpu0"), 5) == field(after, 6) && strstr(after, "\nbtime 0\n"));
    load(after, "/proc/cpuinfo");
    HOLDS(strstr(after, "processor\t: 0\n") && !strstr(after, "processor\t: 1\n"));
    HOLDS(strstr(after, "\nflags\t\t: fpu ") && strstr(after, " sse2 rdtscp\n"));
    HOLDS(!strstr(after, " vme") && strstr(after, "cpu MHz\t\t: 1000.") &&
          strstr(after, "32 bits"));
    HOLDS(figure(after, "cache size\t:") == 2048 && strstr(after, "model name\t: QEMU"));
}

static void own_calls(void)
{
    struct frame_info frames[3] = {[2] = {-7}};
    uint64_t counters[2] = {0, 7};
    char why[MESSAGE_SIZE], word[300] = "";
    HOLDS(syscall(SYS_FRAME_INFO, 1022, 3, frames) == 2 && frames[2].pid == -7);
    EQUAL(syscall(SYS_FRAME_INFO, 1025, 3, frames), 0);
    FAILS(syscall(SYS_FRAME_INFO, 0, 1, NULL), EFAULT);
    HOLDS(syscall(SYS_VM_STATS, counters, 8) == 0 && counters[0] > 0 && counters[1] == 7);
    FAILS(syscall(SYS_OPTION_SET, NULL, why), EFAULT);
    memset(word, 'x', sizeof word - 1);
    HOLDS(syscall(SYS_OPTION_SET, word, why) == -1 && strstr(why, "too long"));
    HOLDS(syscall(SYS_REPLAY_POLICY, word, after, why) == -1 && strstr(why, "too long"));
}

int main(void)
{
    void (*const parts[])(void) = {machine, status, statm,  process_stat, meminfo,
                                   vmstat,  smaps,  zombie, own_calls};
    for (size_t i = 0; i < sizeof parts / sizeof parts[0]; i++)
        SURVIVES(memset(before, 0, sizeof before); memset(after, 0, sizeof after); parts[i]());
    return failures;
}
