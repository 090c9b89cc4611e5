#include "user/lib/user.h"

#define LAST_ERROR 4095 /* a result within this much below zero is an error, not an address */

int fork(void)
{
    flush();
    return syscall(SYS_FORK);
}

int execv(const char *path, char *const argv[])
{
    char *const no_environment[] = {NULL};
    flush();
    return syscall(SYS_EXECVE, path, argv, no_environment);
}

int waitpid(int pid, int *status, int options)
{
    return syscall(SYS_WAITPID, pid, status, options);
}

int getpid(void)
{
    return syscall(SYS_GETPID);
}

uint32_t this_processor(void)
{
    uint32_t cpu = 0;
    syscall(SYS_GETCPU, &cpu);
    return cpu;
}

int kill(int pid, int signal)
{
    return syscall(SYS_KILL, pid, signal);
}

int handle_signal(int signal, signal_handler *handler, uint32_t flags)
{
    struct linux_sigaction action = {(uint32_t)handler, flags | SA_SIGINFO | SA_RESTORER,
                                     (uint32_t)return_from_handler};
    return syscall(SYS_RT_SIGACTION, signal, &action, NULL, sizeof action.blocked);
}

int getrusage(int who, struct linux_rusage *usage)
{
    return syscall(SYS_GETRUSAGE, who, usage);
}

int status_signal(int status)
{
    return status & 0x7f;
}

int status_code(int status)
{
    return status_signal(status) ? 128 + status_signal(status) : status >> 8 & 0xff;
}

int open(const char *path, int flags)
{
    return syscall(SYS_OPEN, path, flags, 0644);
}

int close(int fd)
{
    return syscall(SYS_CLOSE, fd);
}

int read(int fd, void *buffer, size_t size)
{
    return syscall(SYS_READ, fd, buffer, size);
}

int write(int fd, const void *buffer, size_t size)
{
    return syscall(SYS_WRITE, fd, buffer, size);
}

int write_all(int fd, const void *buffer, size_t size)
{
    for (size_t done = 0; done < size;) {
        int count = write(fd, (const char *)buffer + done, size - done);
        if (count <= 0)
            return count ? count : -EIO;
        done += (size_t)count;
    }
    return 0;
}

int lseek(int fd, int offset, int whence)
{
    return syscall(SYS_LSEEK, fd, offset, whence);
}

int unlink(const char *path)
{
    return syscall(SYS_UNLINK, path);
}

int pipe(int fds[2])
{
    return syscall(SYS_PIPE, fds);
}

int dup2(int fd, int new_fd)
{
    return syscall(SYS_DUP2, fd, new_fd);
}

int ioctl(int fd, int request, void *argument)
{
    return syscall(SYS_IOCTL, fd, request, argument);
}

void *mmap(void *address, size_t size, int protection, int flags, int fd, uint32_t offset)
{
    if (offset % PAGE_SIZE)
        return (void *)-EINVAL;
    return (void *)syscall(SYS_MMAP2, address, size, protection, flags, fd, offset / PAGE_SIZE);
}

int mmap_error(const void *result)
{
    return (uintptr_t)result >= (uintptr_t)-LAST_ERROR ? (int)(intptr_t)result : 0;
}

int munmap(void *address, size_t size)
{
    return syscall(SYS_MUNMAP, address, size);
}

int mprotect(void *address, size_t size, int protection)
{
    return syscall(SYS_MPROTECT, address, size, protection);
}

void *allocate_pages(size_t count)
{
    void *pages = (void *)-ENOMEM;
    if (count <= SIZE_MAX / PAGE_SIZE)
        pages = mmap(NULL, count * PAGE_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS,
                     -1, 0);
    if (mmap_error(pages))
        fail("cannot map %zu pages: %s", count, error_text(mmap_error(pages)));
    return pages;
}

void *allocate_shared_page(void)
{
    void *page = mmap(NULL, PAGE_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (mmap_error(page))
        fail("cannot map a shared page: %s", error_text(mmap_error(page)));
    return page;
}

uint64_t clock_ns(int clock)
{
    struct linux_timespec time = {0};
    syscall(SYS_CLOCK_GETTIME, clock, &time);
    return (uint64_t)time.seconds * NS_PER_S + (uint64_t)time.nanoseconds;
}

void sleep_ns(uint64_t ns)
{
    struct linux_timespec time = {(int32_t)(ns / NS_PER_S), (int32_t)(ns % NS_PER_S)};
    syscall(SYS_NANOSLEEP, &time, NULL);
}

static uint64_t timeval_ns(struct linux_timeval time)
{
    return (uint64_t)time.seconds * NS_PER_S + (uint64_t)time.microseconds * NS_PER_US;
}

uint64_t usage_cpu_ns(const struct linux_rusage *usage)
{
    return timeval_ns(usage->user_time) + timeval_ns(usage->system_time);
}

int vm_stats(struct vm_stats *stats)
{
    return syscall(SYS_VM_STATS, stats, sizeof *stats);
}
