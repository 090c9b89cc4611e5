/*
 * System calls, under their Unix names. There is no errno: a call that fails returns its error,
 * negated. For a call that is not here, use syscall() from x86.h.
 */
#pragma once

#include "lib/abi.h"
#include "lib/linux.h"
#include "user/lib/calls.h"

#define STDIN  0
#define STDOUT 1
#define STDERR 2

/* These three flush standard output first. */
_Noreturn void exit(int status);
int fork(void);
int execv(const char *path, char *const argv[]);

int waitpid(int pid, int *status, int options);
int getpid(void);
uint32_t this_processor(void);
int kill(int pid, int signal);
int getrusage(int who, struct linux_rusage *usage);

/* `flags` are SA_ bits, and SA_SIGINFO is always one. A NULL handler restores the default. */
typedef void signal_handler(int signal, const struct linux_siginfo *info);
int handle_signal(int signal, signal_handler *handler, uint32_t flags);

/* A status from waitpid: the signal that killed the child or 0, and what a shell calls $?. */
int status_signal(int status);
int status_code(int status);

int open(const char *path, int flags); /* a new file gets mode 0644 */
int close(int fd);
int read(int fd, void *buffer, size_t size);
int write(int fd, const void *buffer, size_t size);
int write_all(int fd, const void *buffer, size_t size); /* 0 once every byte is written */
int lseek(int fd, int offset, int whence);
int unlink(const char *path);
int pipe(int fds[2]);
int dup2(int fd, int new_fd);
int ioctl(int fd, int request, void *argument);

/* `offset` is in bytes. mmap_error gives the negated error of a failed mmap, or 0. */
void *mmap(void *address, size_t size, int protection, int flags, int fd, uint32_t offset);
int mmap_error(const void *result);
int munmap(void *address, size_t size);
int mprotect(void *address, size_t size, int protection);

uint64_t clock_ns(int clock); /* such as CLOCK_MONOTONIC */
void sleep_ns(uint64_t ns);
uint64_t usage_cpu_ns(const struct linux_rusage *usage); /* user and system time together */

/* PageLab's counters. On Linux this gives -ENOSYS. */
int vm_stats(struct vm_stats *stats);

/* What a negated error means, such as "no such file". */
const char *error_text(int error);
