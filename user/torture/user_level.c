/* Steps in which the program takes a hand in its own paging, or is interrupted in the midst. */
#include "user/torture/torture.h"

#define FUTEX_WAIT 0
#define FUTEX_WAKE 1

#define MADV_WILLNEED      3 /* the advice before it is about reading ahead */
#define MADV_REMOVE        9
#define MADV_POPULATE_READ 22
#define MLOCK_ONFAULT      1

static uint32_t closed_page;
static volatile uint32_t handled;

/* Locking copies a private page of a file, behind the record's back, so those are left out. */
static bool is_lockable(const struct page *page)
{
    return is_readable(page) && (page->own || page->kind == SHARED);
}

void step_lock(void)
{
    uint32_t page;
    if (!choose_page(is_lockable, &page))
        return;
    long result = syscall(SYS_MLOCK2, address_of(page), PAGE_SIZE, choose(2) ? MLOCK_ONFAULT : 0);
    check_page(page);
    if (result != -ENOMEM) /* others may have locked all that can be */
        must("mlock", result);
    (choose(4) ? step_sweep : step_stampede)();
    write_page(page);
    uint8_t resident = 0;
    must("mincore", syscall(SYS_MINCORE, address_of(page), PAGE_SIZE, &resident));
    if (result == 0 && !(resident & 1))
        wrong("the locked page at %p is not resident", address_of(page));
    if (choose(4))
        must("munlock", syscall(SYS_MUNLOCK, address_of(page), PAGE_SIZE));
    else
        map_range((struct range){page, 1});
}

void step_page_out(void)
{
    struct range range = choose_range();
    long result = syscall(SYS_MADVISE, address_of(range.first), range.count * PAGE_SIZE,
                          choose(4) ? MADV_PAGEOUT : MADV_COLD);
    if (result != -ENOMEM) /* the range may have holes */
        must("madvise", result);
}

/* None of this changes what memory holds. It may be refused, as when the range has a hole. */
void step_advise(void)
{
    struct range range = choose_range();
    uint32_t size = range.count * PAGE_SIZE, cpus = 1 + choose(15);
    syscall(SYS_MADVISE, address_of(range.first), size,
            choose(4) ? choose(MADV_WILLNEED + 1) : MADV_POPULATE_READ);
    syscall(SYS_FADVISE64, FILE_FD, choose(FILE_PAGES) * PAGE_SIZE, 0, size,
            choose(MADV_DONTNEED + 1));
    syscall(SYS_SCHED_SETAFFINITY, 0, sizeof cpus, &cpus);
}

/* The pages may be in frames, in swap, or on their way there. */
void step_remove(void)
{
    char *pages = mmap(NULL, 3 * PAGE_SIZE, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    must("mmap", (long)pages);
    uint32_t stamp = new_stamp();
    fill_pages(pages, 3, stamp);
    step_sweep();
    must("madvise", syscall(SYS_MADVISE, pages + PAGE_SIZE, 2 * PAGE_SIZE, MADV_REMOVE));
    check_pages(pages, 1, stamp);
    check_pages(pages + PAGE_SIZE, 2, 0);
    must("munmap", munmap(pages, 3 * PAGE_SIZE));
}

void step_move(void)
{
    uint32_t from, to = choose(settings.pages);
    if (!choose_page(is_readable, &from) || from == to)
        return;
    must("mremap", syscall(SYS_MREMAP, address_of(from), PAGE_SIZE, PAGE_SIZE,
                           MREMAP_MAYMOVE | MREMAP_FIXED, address_of(to)));
    arena[to] = arena[from];
    map_range((struct range){from, 1});
    check_page(to);
}

static void open_page(int signal, const struct linux_siginfo *info)
{
    if (ROUND_DOWN(info->address, PAGE_SIZE) != (uint32_t)address_of(closed_page))
        wrong("SIGSEGV for 0x%08x, not for %p", info->address, address_of(closed_page));
    must("mprotect", mprotect(address_of(closed_page), PAGE_SIZE, READ_WRITE));
    handled++;
}

void step_catch(void)
{
    if (!choose_page(is_own_writable, &closed_page))
        return;
    handled = 0;
    must("sigaction", handle_signal(SIGSEGV, open_page, SA_RESETHAND));
    must("mprotect",
         mprotect(address_of(closed_page), PAGE_SIZE, choose(2) ? PROT_READ : PROT_NONE));
    write_page(closed_page);
    if (handled != 1)
        wrong("the handler ran %u times", handled);
}

static void count_signal(int signal, const struct linux_siginfo *info)
{
    handled++;
}

/* The signal comes at any point of a fault, or of a file's read or write. */
void step_alarm(void)
{
    struct linux_timeval setting[2] = {{0}, {0, 1 + (int32_t)choose(600)}};
    handled = 0;
    must("sigaction", handle_signal(SIGALRM, count_signal, 0));
    must("setitimer", syscall(SYS_SETITIMER, ITIMER_REAL, setting, NULL));
    step_sweep();
    step_file_read();
    step_file_write();
    while (!handled)
        sleep_ns(100 * NS_PER_US);
}

/* The helper's waits have a limit, since this process may be killed before it wakes the helper. */
void step_futex(void)
{
    volatile uint32_t *word = mmap(NULL, PAGE_SIZE, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    must("mmap", (long)word);
    int self = getpid(), helper = fork_helper();
    while (helper == 0 && !*word && syscall(SYS_GETPPID) == self)
        syscall(SYS_FUTEX, word, FUTEX_WAIT, 0, (&(struct linux_timespec){0, 20000000}));
    if (helper == 0)
        exit(0);
    step_sweep();
    *word = 1;
    must("futex", syscall(SYS_FUTEX, word, FUTEX_WAKE, 1));
    await(helper, 0);
    must("munmap", munmap((void *)word, PAGE_SIZE));
}

/* The child writes this process's pages, and its record of them. */
void step_vfork(void)
{
    uint32_t page;
    if (!choose_page(is_own_writable, &page))
        return;
    int child = vfork(); /* NOLINT(clang-analyzer-security.insecureAPI.vfork) */
    if (child == 0) {
        write_page(page); /* NOLINT(clang-analyzer-unix.Vfork) */
        syscall(SYS_EXIT, 0);
    }
    if (await(must("vfork", child), 0))
        exit(EXIT_RAN_OUT);
    check_page(page);
}

void step_proc(void)
{
    static const char *const names[] = {"/proc/self/smaps", "/proc/self/status", "/proc/meminfo",
                                        "/proc/self/pagemap"};
    uint64_t words[32];
    int fd = must("open", open(names[choose(COUNT_OF(names))], O_RDONLY));
    expect("read", read(fd, words, sizeof words), sizeof words);
    close(fd);
}
