/*
 * Checks for the programs that run both on Linux and on PageLab. Each prints one line and states
 * the answer that Linux gives, so a program is a test even where the host cannot run it.
 */
#pragma once

#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#define PAGE       4096
#define MIB        (1024 * 1024)
#define READ_WRITE (PROT_READ | PROT_WRITE)
#define PRIVATE    (MAP_PRIVATE | MAP_ANONYMOUS)
#define SHARED     (MAP_SHARED | MAP_ANONYMOUS)

#define EQUAL(value, wanted) check(__LINE__, #value, (long long)(value), (long long)(wanted))
#define HOLDS(condition)     check(__LINE__, #condition, !!(condition), 1)
#define WORKS(call)          check(__LINE__, #call, (long)(call) == -1 ? errno : 0, 0)
#define FAILS(call, error)   check(__LINE__, #call, (long)(call) == -1 ? errno : 0, error)

/* These run the statements in a child process. */
#define SURVIVES(...)     ENDS_WITH(0, __VA_ARGS__)
#define DIES(signal, ...) ENDS_WITH(-(signal), __VA_ARGS__)
#define ENDS_WITH(ending, ...)                                     \
    do {                                                           \
        pid_t checked = start_child();                             \
        if (checked == 0) {                                        \
            __VA_ARGS__;                                           \
            exit(failures);                                        \
        }                                                          \
        check(__LINE__, #__VA_ARGS__, ending_of(checked), ending); \
    } while (0)

static int failures;

static inline void check(int line, const char *text, long long found, long long wanted)
{
    if (found == wanted) {
        printf("ok %s\n", text);
    } else {
        printf("WRONG at line %d: %s gave %lld, not %lld\n", line, text, found, wanted);
        failures++;
    }
    fflush(stdout);
}

static inline pid_t start_child(void)
{
    fflush(stdout);
    pid_t pid = fork();
    if (pid < 0)
        abort();
    if (pid == 0)
        failures = 0;
    return pid;
}

/* Waits for a child, and gives its exit status, or the negated signal that killed it. */
static inline int ending_of(pid_t pid)
{
    int status;
    if (waitpid(pid, &status, 0) != pid)
        abort();
    return WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
}

static inline void handle(int signal, void (*handler)(int, siginfo_t *, void *), int flags)
{
    struct sigaction action = {.sa_sigaction = handler, .sa_flags = SA_SIGINFO | flags};
    if (sigaction(signal, &action, NULL))
        abort();
}

static inline void mask(int how, int signal)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, signal);
    sigprocmask(how, &set, NULL);
}

/* A read and a write that the compiler cannot leave out. */
static inline char peek(const void *address)
{
    return *(const volatile char *)address; /* NOLINT(clang-analyzer-core.NullDereference) */
}

static inline void poke(void *address, char value)
{
    *(volatile char *)address = value; /* NOLINT(clang-analyzer-core.NullDereference) */
}

static inline char *map(size_t pages, int protection, int flags, int fd, size_t first_page)
{
    char *start = mmap(NULL, pages * PAGE, protection, flags, fd, (off_t)first_page * PAGE);
    if (start == MAP_FAILED)
        abort();
    return start;
}

static inline char *map_anonymous(size_t pages)
{
    return map(pages, READ_WRITE, PRIVATE, -1, 0);
}

static inline bool all_bytes_are(const char *bytes, size_t size, char value)
{
    for (size_t i = 0; i < size; i++)
        if (bytes[i] != value)
            return false;
    return true;
}

/* Makes a file whose pages are full of 'a', 'b' and so on, and opens it to read and write. */
static inline int lettered_file(const char *name, size_t size)
{
    int fd = open(name, O_RDWR | O_CREAT | O_TRUNC, 0644);
    char page[PAGE];
    for (size_t done = 0; done < size; done += PAGE) {
        memset(page, 'a' + (int)(done / PAGE % 26), PAGE);
        if (write(fd, page, size - done < PAGE ? size - done : PAGE) < 0)
            abort();
    }
    return fd;
}

static inline int byte_at(int fd, off_t offset)
{
    char byte;
    return pread(fd, &byte, 1, offset) == 1 ? byte : EOF;
}

static inline long long size_of(int fd)
{
    struct stat status;
    return fstat(fd, &status) == 0 ? status.st_size : -1;
}

/* Uses enough other memory to evict everything, when the program runs in a few frames. */
static inline void push_out(void)
{
    enum {
        PAGES = 96
    };
    char *other = map_anonymous(PAGES);
    for (int i = 0; i < 2 * PAGES; i++)
        poke(other + i % PAGES * PAGE, 1);
    munmap(other, PAGES * PAGE);
}
