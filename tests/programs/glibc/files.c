/* The file store through descriptors: open, read, write, seek, truncate, stat, rename, unlink. */
#include "tests/programs/glibc/check.h"

#include <sys/uio.h>

static void opening(void)
{
    FAILS(open("missing", O_RDONLY), ENOENT);
    FAILS(open("", O_RDONLY), ENOENT);
    FAILS(open("missing/file", O_WRONLY | O_CREAT, 0644), ENOENT);
    int fd = open("file", O_WRONLY | O_CREAT | O_EXCL, 0644);
    EQUAL(fd, 3);
    FAILS(open("file", O_WRONLY | O_CREAT | O_EXCL, 0644), EEXIST);
    FAILS(open("file", O_RDONLY | O_DIRECTORY), ENOTDIR);
    FAILS(open(".", O_WRONLY), EISDIR);
    EQUAL(write(fd, "hello", 5), 5);
    char text[8];
    FAILS(read(fd, text, 1), EBADF);
    WORKS(close(fd));
    FAILS(close(fd), EBADF);
    FAILS(write(-1, "x", 1), EBADF);
    FAILS(write(100000, "x", 1), EBADF);

    EQUAL(fd = open("./file", O_RDONLY), 3);
    FAILS(write(fd, "x", 1), EBADF);
    FAILS(ftruncate(fd, 0), EINVAL);
    EQUAL(read(fd, text, sizeof text), 5);
    EQUAL(read(fd, text, sizeof text), 0);
    HOLDS(!isatty(fd) && errno == ENOTTY);
    WORKS(close(creat("file", 0644)));
    EQUAL(size_of(fd), 0);
    close(fd);

    char name[300] = {0};
    memset(name, 'n', 255);
    WORKS(close(creat(name, 0644)));
    WORKS(unlink(name));
    name[255] = 'n';
    FAILS(creat(name, 0644), ENAMETOOLONG);
}

static void seeking(void)
{
    int fd = lettered_file("file", 2 * PAGE + 10);
    EQUAL(lseek(fd, 0, SEEK_CUR), 2 * PAGE + 10);
    EQUAL(lseek(fd, -11, SEEK_END), 2 * PAGE - 1);
    char text[4] = {0};
    HOLDS(read(fd, text, 2) == 2 && strcmp(text, "bc") == 0);
    FAILS(lseek(fd, -1, SEEK_SET), EINVAL);
    FAILS(lseek(fd, 0, 99), EINVAL);
    FAILS(pread(fd, text, 1, -1), EINVAL);
    EQUAL(pwrite(fd, "P", 1, 5), 1);
    EQUAL(lseek(fd, 0, SEEK_CUR), 2 * PAGE + 1);
    EQUAL(lseek64(fd, 1 << 30, SEEK_SET), 1 << 30);
    EQUAL(read(fd, text, 1), 0);

    EQUAL(lseek(fd, 9 * PAGE, SEEK_SET), 9 * PAGE);
    EQUAL(write(fd, "", 0), 0);
    EQUAL(size_of(fd), 2 * PAGE + 10);
    EQUAL(write(fd, "Z", 1), 1);
    push_out();
    EQUAL(size_of(fd), 9 * PAGE + 1);
    HOLDS(byte_at(fd, 2 * PAGE + 10) == 0 && byte_at(fd, 5 * PAGE) == 0);
    HOLDS(byte_at(fd, 5) == 'P' && byte_at(fd, 9 * PAGE) == 'Z');

    int appender = open("file", O_WRONLY | O_APPEND);
    EQUAL(write(appender, "A", 1), 1);
    EQUAL(byte_at(fd, 9 * PAGE + 1), 'A');
    close(appender);
    close(fd);
}

static void truncating(void)
{
    int fd = lettered_file("file", 3 * PAGE);
    push_out();
    WORKS(ftruncate(fd, PAGE + 1));
    EQUAL(byte_at(fd, PAGE + 1), EOF);
    WORKS(truncate("file", 4 * PAGE));
    HOLDS(byte_at(fd, PAGE) == 'b' && byte_at(fd, PAGE + 1) == 0 && byte_at(fd, 2 * PAGE) == 0);
    FAILS(ftruncate(fd, -1), EINVAL);
    FAILS(truncate("missing", 0), ENOENT);
    EQUAL(posix_fallocate(fd, 0, 6 * PAGE), 0);
    HOLDS(size_of(fd) == 6 * PAGE && byte_at(fd, PAGE - 1) == 'a');
    WORKS(fsync(fd));
    WORKS(fdatasync(fd));
    close(fd);
}

static void naming(void)
{
    int fd = lettered_file("file", 100), other = lettered_file("other", 200);
    struct stat by_name, by_descriptor, of_other;
    WORKS(stat("file", &by_name));
    WORKS(fstat(fd, &by_descriptor));
    WORKS(lstat("other", &of_other));
    HOLDS(S_ISREG(by_name.st_mode) && by_name.st_size == 100 && by_name.st_nlink == 1);
    HOLDS(by_name.st_ino == by_descriptor.st_ino && by_name.st_ino != of_other.st_ino);
    WORKS(access("file", R_OK | W_OK));
    WORKS(access("/dev/null", W_OK));
    WORKS(access(".", W_OK));
    HOLDS(stat("/tmp", &of_other) == 0 && S_ISDIR(of_other.st_mode));
    FAILS(stat("", &of_other), ENOENT);

    WORKS(rename("file", "file"));
    WORKS(rename("file", "other"));
    FAILS(access("file", F_OK), ENOENT);
    FAILS(rename("file", "other"), ENOENT);
    HOLDS(stat("other", &of_other) == 0 && of_other.st_size == 100);
    EQUAL(byte_at(other, 199), 'a');
    char path[PAGE];
    HOLDS(getcwd(path, 1) == NULL && errno == ERANGE);
    HOLDS(getcwd(path, sizeof path - sizeof "/other") != NULL);
    WORKS(unlinkat(AT_FDCWD, strcat(path, "/other"), 0));
    FAILS(unlink("other"), ENOENT);
    FAILS(stat("other", &of_other), ENOENT);
    push_out();
    EQUAL(byte_at(fd, 99), 'a');
    HOLDS(fstat(fd, &by_descriptor) == 0 && by_descriptor.st_nlink == 0);
    close(fd);
    close(other);
}

static void descriptors(void)
{
    int fd = lettered_file("file", 100);
    EQUAL(dup(fd), fd + 1);
    EQUAL(dup2(fd, 9), 9);
    EQUAL(dup2(9, 9), 9);
    EQUAL(fcntl(fd, F_DUPFD, 9), 10);
    FAILS(dup2(20, 9), EBADF);
    FAILS(dup3(9, 9, 0), EINVAL);
    HOLDS(dup3(9, 11, O_CLOEXEC) == 11 && fcntl(11, F_GETFD) == FD_CLOEXEC);
    FAILS(dup2(fd, -1), EBADF);
    SURVIVES(lseek(10, 33, SEEK_SET));
    EQUAL(lseek(fd, 0, SEEK_CUR), 33);
    EQUAL(fcntl(fd, F_GETFL) & (O_ACCMODE | O_CREAT), O_RDWR);
    WORKS(fcntl(fd, F_SETFD, FD_CLOEXEC));
    HOLDS(fcntl(fd, F_GETFD) == FD_CLOEXEC && fcntl(9, F_GETFD) == 0);
    SURVIVES(while (dup(fd) >= 0) {} EQUAL(errno, EMFILE); FAILS(open("file", 0), EMFILE));

    char left[3] = {0}, right[4] = {0};
    EQUAL(writev(fd, (struct iovec[]){{"one", 3}, {"", 0}, {"22", 2}}, 3), 5);
    lseek(fd, 33, SEEK_SET);
    EQUAL(readv(fd, (struct iovec[]){{left, 2}, {right, 3}}, 2), 5);
    HOLDS(strcmp(left, "on") == 0 && strcmp(right, "e22") == 0);
    WORKS(unlink("file"));
}

static void devices(void)
{
    int null = open("/dev/null", O_RDWR | O_TRUNC), zero = open("/dev/zero", O_RDWR);
    char bytes[100];
    memset(bytes, 1, sizeof bytes);
    EQUAL(write(null, bytes, sizeof bytes), sizeof bytes);
    EQUAL(read(null, bytes, sizeof bytes), 0);
    EQUAL(read(zero, bytes, sizeof bytes), sizeof bytes);
    HOLDS(all_bytes_are(bytes, sizeof bytes, 0));
    HOLDS(all_bytes_are(map(2, READ_WRITE, MAP_PRIVATE, zero, 0), 2 * PAGE, 0));
    FAILS(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, null, 0), ENODEV);
}

/* One call whose buffer and whose file are each larger than a small memory. */
static void large_transfers(void)
{
    enum {
        PAGES = 100,
        SIZE = PAGES * PAGE - 7
    };
    char *out = map_anonymous(PAGES), *in = map_anonymous(PAGES);
    for (int i = 0; i < SIZE; i++)
        out[i] = (char)(i % 251);
    int fd = lettered_file("large", 3);
    EQUAL(write(fd, out, SIZE), SIZE);
    EQUAL(pread(fd, in + 5, SIZE + 1, 3), SIZE);
    EQUAL(memcmp(in + 5, out, SIZE), 0);
    WORKS(unlink("large"));
}

int main(void)
{
    opening();
    seeking();
    truncating();
    naming();
    descriptors();
    devices();
    large_transfers();
    return failures;
}
