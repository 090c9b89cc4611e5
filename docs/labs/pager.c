/*
 * A pager in a user program, for lab 7.
 *
 *     pager FRAMES PAGE...      such as: pager 3 7 0 1:w 2 0
 *
 * It references the pages of an arena in that order, and writes to those marked :w. Only FRAMES
 * pages of the arena may be open at one time. The others allow no access, and their bytes are kept
 * in a file. You write on_fault.
 */
#define _GNU_SOURCE
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define PAGE  4096
#define PAGES 256

static char *arena;
static int frames, swap_file;
static int open_pages, page_ins, page_outs, signals;

static void give_up(const char *why, int page)
{
    fprintf(stderr, "pager: %s (page %d)\n", why, page);
    exit(1);
}

/* `access` is PROT_NONE, PROT_READ or PROT_READ | PROT_WRITE. */
static void protect(int page, int access)
{
    if (mprotect(arena + page * PAGE, PAGE, access) != 0)
        give_up("mprotect failed", page);
}

/* Fills a page from the file, and leaves it open to reads and writes. */
static void page_in(int page)
{
    if (++open_pages > frames)
        give_up("there is no free frame", page);
    protect(page, PROT_READ | PROT_WRITE);
    if (pread(swap_file, arena + page * PAGE, PAGE, page * PAGE) != PAGE)
        give_up("cannot read the file", page);
    page_ins++;
}

/* Copies a page to the file. The page must be readable. */
static void page_out(int page)
{
    if (pwrite(swap_file, arena + page * PAGE, PAGE, page * PAGE) != PAGE)
        give_up("cannot write the file", page);
    page_outs++;
}

/* Closes a page, and gives its frame back to the kernel. Its bytes are lost. */
static void discard(int page)
{
    protect(page, PROT_NONE);
    madvise(arena + page * PAGE, PAGE, MADV_DONTNEED);
    open_pages--;
}

/* ---- Your part begins. ---- */

/* A reference to this page was not allowed. When this returns, the instruction runs again. */
static void on_fault(int page)
{
    page_in(page);
}

/* ---- Your part ends. ---- */

static void handler(int signal, siginfo_t *info, void *registers)
{
    size_t offset = (char *)info->si_addr - arena;
    if (offset >= PAGES * PAGE)
        abort(); /* a real bug, outside the arena */
    signals++;
    on_fault((int)(offset / PAGE));
}

/* Each page counts the writes to it, so a page that comes back stale is noticed. */
static void reference(const char *word)
{
    static int writes[PAGES];
    char *rest;
    int page = (int)strtol(word, &rest, 10);
    if (rest == word || page < 0 || page >= PAGES || (*rest && strcmp(rest, ":w") != 0))
        give_up("a reference is a page from 0 to 255, and perhaps :w", page);
    volatile int *count = (int *)(arena + page * PAGE);
    if (*count != writes[page])
        give_up("a write was lost", page);
    if (*rest)
        *count = ++writes[page];
}

int main(int argc, char **argv)
{
    if (argc < 3 || (frames = atoi(argv[1])) < 1 || frames > PAGES) {
        fprintf(stderr, "usage: pager FRAMES PAGE..., with from 1 to %d frames\n", PAGES);
        return 2;
    }
    FILE *file = tmpfile();
    arena = mmap(NULL, PAGES * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (!file || ftruncate(swap_file = fileno(file), PAGES * PAGE) != 0 || arena == MAP_FAILED) {
        perror("pager");
        return 1;
    }
    sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = handler, .sa_flags = SA_SIGINFO}, NULL);

    for (int i = 2; i < argc; i++)
        reference(argv[i]);
    printf("%d faults, %d write-backs, %d signals\n", page_ins, page_outs, signals);
    return 0;
}
