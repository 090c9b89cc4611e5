/* A bad pointer in a system call is EFAULT. Calls are raw, so that glibc cannot crash first. */
#include "tests/programs/glibc/check.h"

#include <sys/uio.h>

static char *self;
static int fd;

static void cannot_read(char *bad)
{
    char *arguments[] = {self, bad, NULL};
    int line[2];
    FAILS(syscall(SYS_pwrite64, fd, bad, 8, 0, 0), EFAULT);
    FAILS(syscall(SYS_writev, fd, bad, 1), EFAULT);
    FAILS(writev(fd, &(struct iovec){bad, 8}, 1), EFAULT);
    FAILS(syscall(SYS_open, bad, O_RDONLY), EFAULT);
    FAILS(syscall(SYS_unlink, bad), EFAULT);
    FAILS(syscall(SYS_rename, "file", bad), EFAULT);
    FAILS(syscall(SYS_nanosleep, bad, NULL), EFAULT);
    FAILS(syscall(SYS_set_thread_area, bad), EFAULT);
    FAILS(syscall(SYS_execve, bad, arguments + 2, NULL), EFAULT);
    FAILS(syscall(SYS_execve, self, bad, NULL), EFAULT);
    FAILS(syscall(SYS_execve, self, arguments, NULL), EFAULT);
    WORKS(pipe(line));
    FAILS(syscall(SYS_write, line[1], bad, 8), EFAULT);
    close(line[0]);
    close(line[1]);
}

static void cannot_write(char *bad)
{
    FAILS(syscall(SYS_pread64, fd, bad, 8, 0, 0), EFAULT);
    FAILS(syscall(SYS_fstat64, fd, bad), EFAULT);
    FAILS(syscall(SYS__llseek, fd, 0, 0, bad, SEEK_SET), EFAULT);
    FAILS(syscall(SYS_getrusage, RUSAGE_SELF, bad), EFAULT);
    FAILS(syscall(SYS_ugetrlimit, RLIMIT_STACK, bad), EFAULT);
    FAILS(syscall(SYS_clock_gettime, 1, bad), EFAULT);
    FAILS(syscall(SYS_time, bad), EFAULT);
    FAILS(syscall(SYS_mincore, map_anonymous(1), PAGE, bad), EFAULT);
    FAILS(syscall(SYS_pipe, bad), EFAULT);
    EQUAL(dup(0), fd + 1);
    close(fd + 1);

    pid_t child = start_child();
    if (child == 0)
        _exit(0);
    FAILS(syscall(SYS_waitpid, child, bad, 0), EFAULT);
    wait(NULL);
}

static void at_the_edge(void)
{
    char *start = map_anonymous(2), *edge = start + PAGE;
    WORKS(mprotect(edge, PAGE, PROT_NONE));
    EQUAL(pread(fd, start, 2 * PAGE, 0), PAGE);
    EQUAL(pwrite(fd, start, 2 * PAGE, 0), PAGE);
    EQUAL(byte_at(fd, PAGE), 'b');
    EQUAL(pread(fd, edge, 0, 0), 0);
    FAILS(syscall(SYS_fstat64, fd, edge - 8), EFAULT);

    memcpy(edge - 5, "file", 5);
    WORKS(access(edge - 5, F_OK));
    edge[-1] = 's';
    FAILS(access(edge - 5, F_OK), EFAULT);
}

/* The kernel's writes for a process obey copy-on-write, and make the page dirty. */
static void good_pointers(void)
{
    char *page = map_anonymous(1);
    poke(page, 'x');
    SURVIVES(EQUAL(pread(fd, page, 1, PAGE), 1); EQUAL(peek(page), 'b'));
    push_out();
    EQUAL(peek(page), 'x');
    EQUAL(pread(fd, page, 1, PAGE), 1);
    push_out();
    EQUAL(peek(page), 'b');
}

int main(int argc, char **argv)
{
    self = argv[0];
    fd = lettered_file("file", 2 * PAGE);
    char *unreadable[] = {(char *)8, map(1, PROT_NONE, PRIVATE, -1, 0), (char *)0xc0100000,
                          (char *)0xfffffffe};
    for (int i = 0; i < 4; i++) {
        cannot_read(unreadable[i]);
        cannot_write(unreadable[i]);
    }
    cannot_write(map(1, PROT_READ, PRIVATE, -1, 0));
    cannot_write((char *)main);
    at_the_edge();
    good_pointers();
    return failures;
}
