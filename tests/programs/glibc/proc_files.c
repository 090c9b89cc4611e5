/* /proc, read as the programs of a course read it. */
#include "tests/programs/glibc/check.h"

#include <sys/sysinfo.h>

#define PRESENT   (1ull << 63)
#define SWAPPED   (1ull << 62)
#define IN_OBJECT (1ull << 61)

static char *line_with(const char *path, const char *start)
{
    static char line[512];
    FILE *file = fopen(path, "r");
    while (file && fgets(line, sizeof line, file) && strncmp(line, start, strlen(start)))
        line[0] = '\0';
    if (file)
        fclose(file);
    return line;
}

static long figure(const char *path, const char *label)
{
    const char *line = line_with(path, label);
    return *line ? atol(line + strlen(label)) : -1;
}

static uint64_t entry_for(const void *address)
{
    uint64_t entry = 0;
    int fd = open("/proc/self/pagemap", O_RDONLY);
    if (pread(fd, &entry, sizeof entry, (uintptr_t)address / PAGE * sizeof entry) != sizeof entry)
        abort();
    close(fd);
    return entry;
}

static void maps(void)
{
    int fd = lettered_file("mapped", 3 * PAGE);
    char *start = map(2, PROT_READ, MAP_SHARED, fd, 1), wanted[64];
    struct stat status;
    fstat(fd, &status);
    int length = sprintf(wanted, "%08lx-%08lx r--s 00001000 ", (long)start, (long)start + 2 * PAGE);
    char *line = line_with("/proc/self/maps", wanted);
    HOLDS(*line && strtoul(strchr(line + length, ' '), NULL, 10) == status.st_ino);
    HOLDS(strstr(line, "/mapped\n"));
    unlink("mapped");
    HOLDS(strstr(line_with("/proc/self/smaps", wanted), "/mapped (deleted)\n"));
}

static void sizes(void)
{
    long before = figure("/proc/self/statm", ""), faults = figure("/proc/vmstat", "pgfault ");
    char *pages = map_anonymous(50);
    EQUAL(figure("/proc/self/statm", "") - before, 50);
    EQUAL(figure("/proc/self/status", "VmSize:"), 4 * (before + 50));
    EQUAL(entry_for(pages) & (PRESENT | SWAPPED), 0);
    memset(pages, 1, 50 * PAGE);
    uint64_t where = entry_for(pages) & (PRESENT | SWAPPED | IN_OBJECT);
    HOLDS(where == PRESENT || where == SWAPPED);
    HOLDS(figure("/proc/self/status", "VmRSS:") + figure("/proc/self/status", "VmSwap:") >= 200);
    HOLDS(figure("/proc/vmstat", "pgfault ") > faults);

    struct sysinfo info;
    sysinfo(&info);
    EQUAL(figure("/proc/meminfo", "MemTotal:"), (uint64_t)info.totalram * info.mem_unit / 1024);
    EQUAL(figure("/proc/meminfo", "SwapTotal:"), (uint64_t)info.totalswap * info.mem_unit / 1024);
    HOLDS(strstr(line_with("/proc/cpuinfo", "flags"), " clflush "));
}

static void another_process(void)
{
    pid_t child = start_child();
    if (child == 0)
        _exit(pause());
    char path[32], wanted[64];
    sprintf(path, "/proc/%d/stat", child);
    sprintf(wanted, "%d (proc_files) S %d ", child, getpid());
    for (int i = 0; i < 100 && !*line_with(path, wanted); i++)
        usleep(10000);
    int fields = 1, fd = open(path, O_RDONLY);
    for (const char *c = line_with(path, wanted); *c; c++)
        fields += *c == ' ';
    EQUAL(fields, 52);
    kill(child, SIGKILL);
    EQUAL(ending_of(child), -SIGKILL);
    FAILS(read(fd, wanted, 1), ESRCH);
    FAILS(open(path, O_RDONLY), ENOENT);
}

int main(int argc, char **argv)
{
    HOLDS(!strcmp(line_with("/proc/self/cmdline", ""), argv[0]));
    if (argc > 1)
        return failures;
    SURVIVES(execl("/proc/self/exe", "again", "after exec", NULL); abort());
    FAILS(open("/proc/self/exe", O_WRONLY), ETXTBSY);
    maps();
    sizes();
    another_process();
    return failures;
}
