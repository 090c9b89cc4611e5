/* The calls on files and descriptors: each flag, each refusal, and both sides of each limit. */
#include "tests/programs/glibc/check.h"

#include <limits.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/uio.h>
#include <time.h>

#define CLOSED 30 /* a descriptor that is never open */
#define BAD    ((void *)8)

static int fd, reader, line[2];

static void closed_descriptors(void)
{
    char bytes[200];
    FAILS(fcntl(CLOSED, F_GETFD), EBADF);
    FAILS(syscall(SYS_fstat64, CLOSED, bytes), EBADF);
    FAILS(syscall(SYS_getdents64, CLOSED, bytes, sizeof bytes), EBADF);
    FAILS(syscall(SYS_utimensat, CLOSED, NULL, NULL, 0), EBADF);
    FAILS(openat(CLOSED, "file", O_RDONLY), EBADF);
    FAILS(pread(CLOSED, bytes, 1, 0), EBADF);
    FAILS(lseek(CLOSED, 0, SEEK_SET), EBADF);
    FAILS(ftruncate(CLOSED, 0), EBADF);
    FAILS(fallocate(CLOSED, 0, 0, 1), EBADF);
    FAILS(fsync(CLOSED), EBADF);
    FAILS(ioctl(CLOSED, TCGETS, bytes), EBADF);
    FAILS(dup2(CLOSED, CLOSED), EBADF);
    WORKS(close(openat(CLOSED, "/dev/null", O_RDONLY)));
}

static void wrong_kinds(void)
{
    char bytes[200];
    int directory = open(".", O_RDONLY);
    FAILS(syscall(SYS_getdents64, fd, bytes, sizeof bytes), ENOTDIR);
    FAILS(syscall(SYS_getdents64, directory, bytes, 8), EINVAL);
    FAILS(syscall(SYS_getdents64, directory, BAD, PAGE), EFAULT);
    HOLDS(syscall(SYS_getdents64, directory, bytes, sizeof bytes) > 0);
    FAILS(open(".", O_RDONLY | O_CREAT, 0600), EISDIR);
    FAILS(truncate(".", 0), EISDIR);
    FAILS(unlinkat(AT_FDCWD, "file", 1), EINVAL);
    FAILS(readlink("file", bytes, sizeof bytes), EINVAL);
    FAILS(readlink("absent", bytes, sizeof bytes), ENOENT);
    FAILS(syscall(SYS_readlink, "/proc/self/exe", bytes, 0), EINVAL);
    FAILS(syscall(SYS_readlink, "/proc/self/exe", BAD, 9), EFAULT);
    bytes[2] = '?';
    HOLDS(readlink("/proc/self/exe", bytes, 2) == 2 && bytes[0] == '/' && bytes[2] == '?');
    FAILS(execl("/dev/null", "null", NULL), EACCES);
    FAILS(pwrite(reader, "x", 1, 0), EBADF);
    FAILS(fallocate(reader, 0, 0, 1), EBADF);
    FAILS(ftruncate(line[1], 0), EINVAL);
    FAILS(fsync(line[1]), EINVAL);
    FAILS(fcntl(fd, 9999), EINVAL);
    FAILS(pipe2(line, O_APPEND), EINVAL);
    FAILS(dup3(fd, CLOSED, O_APPEND), EINVAL);
}

static void descriptor_flags(void)
{
    int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    EQUAL(fcntl(copy, F_GETFD), FD_CLOEXEC);
    HOLDS(fcntl(copy, F_SETFD, 0) == 0 && fcntl(copy, F_GETFD) == 0);
    EQUAL(fcntl(open("file", O_RDONLY | O_CLOEXEC), F_GETFD), FD_CLOEXEC);
    EQUAL(fcntl(dup(fd), F_GETFD), 0);
    FAILS(fcntl(fd, F_DUPFD, -1), EINVAL);
    WORKS(fcntl(copy, F_SETFL, O_APPEND | O_NONBLOCK | O_WRONLY));
    EQUAL(fcntl(fd, F_GETFL) & (O_ACCMODE | O_APPEND | O_NONBLOCK), O_RDWR | O_APPEND | O_NONBLOCK);
    HOLDS(pwrite(fd, "e", 1, 0) == 1 && byte_at(fd, 100) == 'e' && byte_at(fd, 0) == 'a');
    HOLDS(fcntl(fd, F_SETFL, 0) == 0 && !(fcntl(copy, F_GETFL) & O_APPEND));
}

static void last_descriptors(void)
{
    struct rlimit limit;
    int ends[2], next = dup(fd) + 1;
    getrlimit(RLIMIT_NOFILE, &limit);
    EQUAL(fcntl(fd, F_DUPFD, limit.rlim_cur - 1) - limit.rlim_cur + 1, 0);
    FAILS(fcntl(fd, F_DUPFD, limit.rlim_cur), EINVAL);
    FAILS(close((int)limit.rlim_cur), EBADF);
    WORKS(setrlimit(RLIMIT_NOFILE, &(struct rlimit){next + 1, next + 1}));
    FAILS(pipe(ends), EMFILE);
    FAILS(open("absent/file", O_WRONLY | O_CREAT, 0600), ENOENT);
    HOLDS(dup(fd) == next);
    FAILS(open("file", O_WRONLY | O_TRUNC), EMFILE);
    HOLDS(size_of(fd) > 0);
}

static void sizes_and_offsets(void)
{
    struct stat status = {0};
    WORKS(syscall(SYS_truncate, "file", 0));
    WORKS(syscall(SYS_ftruncate, fd, 0));
    FAILS(syscall(SYS_truncate, "file", -1), EINVAL);
    FAILS(fallocate(fd, 0, -1, 1), EINVAL);
    FAILS(fallocate(fd, 0, 0, 0), EINVAL);
    HOLDS(posix_fallocate(fd, 30, 70) == 0 && size_of(fd) == 100);
    HOLDS(posix_fallocate(fd, 0, 1) == 0 && size_of(fd) == 100);
    HOLDS(truncate64("file", 90) == 0 && size_of(fd) == 90);
    HOLDS(pwrite(fd, "x", 1, 0) == 1 && fstat(fd, &status) == 0 && status.st_blocks >= 1);
    HOLDS(status.st_dev != 0 && status.st_blksize >= 512);
    HOLDS(lseek(fd, 0, SEEK_SET) == 0 && lseek64(fd, -1, SEEK_END) == 89);
    HOLDS(syscall(SYS_lseek, fd, -9, SEEK_CUR) == 80);
}

static void vectors(void)
{
    static struct iovec many[IOV_MAX + 1];
    char text[4] = "";
    EQUAL(writev(fd, many, IOV_MAX), 0);
    FAILS(writev(fd, many, IOV_MAX + 1), EINVAL);
    lseek(fd, -1, SEEK_END);
    EQUAL(readv(fd, (struct iovec[]){{text, 2}, {text, 2}}, 2), 1);
    char *pages = map_anonymous(3);
    EQUAL(pwrite(fd, pages + 1, PAGE + 9, 0), PAGE + 9);
    HOLDS(ftruncate(fd, 3 * PAGE) == 0 && pread(fd, pages + 1, PAGE + 9, 0) == PAGE + 9);
    EQUAL(write(line[1], "abc", 3), 3);
    HOLDS(readv(line[0], (struct iovec[]){{text, 1}, {text + 1, 2}}, 2) == 3 && text[2] == 'c');
}

static void ends_of_a_pipe(void)
{
    char *pages = map_anonymous(17);
    int ends[2];
    WORKS(pipe2(ends, O_NONBLOCK));
    EQUAL(read(ends[0], pages, 0), 0);
    EQUAL(write(ends[1], pages, 17 * PAGE), 16 * PAGE);
    FAILS(syscall(SYS_read, ends[0], BAD, 1), EFAULT);
    struct pollfd both[] = {{ends[0], POLLIN}, {ends[1], POLLOUT}, {fd, POLLIN}};
    HOLDS(poll(both, 3, 0) == 2 && !both[1].revents && both[2].revents == POLLIN);
    HOLDS(read(ends[0], pages, PAGE) == PAGE && poll(both, 3, 0) == 3);
    WORKS(dup2(fd, ends[0]));
    HOLDS(poll(both + 1, 1, 0) == 1 && both[1].revents == (POLLOUT | POLLERR));
    FAILS(syscall(SYS_poll, both, INT_MAX, 0), EINVAL);
}

static struct stat status_of(const char *name)
{
    struct stat status = {0};
    stat(name, &status);
    return status;
}

static bool is_later(struct timespec one, struct timespec other)
{
    return one.tv_sec != other.tv_sec ? one.tv_sec > other.tv_sec : one.tv_nsec > other.tv_nsec;
}

/* Whether the file's status has changed since this was last asked. Linux's clock is coarse. */
static bool has_changed(int file)
{
    static struct timespec last;
    struct stat status;
    bool changed = fstat(file, &status) == 0 && is_later(status.st_ctim, last);
    last = status.st_ctim;
    usleep(20000);
    return changed;
}

static void times(void)
{
    const struct timespec omit = {0, UTIME_OMIT}, now = {0, UTIME_NOW};
    int file = open("new", O_WRONLY | O_CREAT, 0600);
    struct stat status = status_of("new");
    HOLDS(has_changed(file) && !has_changed(file));
    HOLDS(!is_later(status.st_ctim, status.st_mtim) && !is_later(status.st_ctim, status.st_atim));
    HOLDS(rename("new", "newer") == 0 && has_changed(file));
    WORKS(utimensat(AT_FDCWD, "newer", (struct timespec[]){{0, 999999999}, {6000, 7}}, 0));
    HOLDS(has_changed(file) && status_of("newer").st_atim.tv_nsec == 999999999);
    WORKS(futimens(file, (struct timespec[]){{5000}, omit}));
    HOLDS(status_of("newer").st_atime == 5000 && status_of("newer").st_mtim.tv_nsec == 7);
    WORKS(futimens(file, (struct timespec[]){omit, now}));
    HOLDS(status_of("newer").st_atime == 5000 && labs(status_of("newer").st_mtime - time(0)) <= 1);
    WORKS(futimens(file, NULL));
    HOLDS(labs(status_of("newer").st_atime - time(NULL)) <= 1 && has_changed(file));
    HOLDS(unlink("newer") == 0 && has_changed(file));
    FAILS(futimens(file, (struct timespec[]){now, {0, 1000000000}}), EINVAL);
    FAILS(syscall(SYS_utimensat, file, NULL, BAD, 0), EFAULT);
    FAILS(utimensat(AT_FDCWD, "newer", NULL, 0), ENOENT);
}

int main(void)
{
    fd = lettered_file("file", 100);
    reader = open("file", O_RDONLY);
    WORKS(pipe(line));
    closed_descriptors();
    wrong_kinds();
    descriptor_flags();
    SURVIVES(last_descriptors());
    sizes_and_offsets();
    vectors();
    ends_of_a_pipe();
    times();
    return failures;
}
