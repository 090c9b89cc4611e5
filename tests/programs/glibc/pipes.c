/* Pipes: order, end of file, a reader that has gone, and writes that stay whole. */
#include "tests/programs/glibc/check.h"

#include <limits.h>
#include <poll.h>
#include <sys/uio.h>

static void ends(void)
{
    int line[2];
    char text[8];
    struct stat status;
    WORKS(pipe2(line, O_CLOEXEC));
    EQUAL(fcntl(line[1], F_GETFD), FD_CLOEXEC);
    HOLDS(fstat(line[0], &status) == 0 && S_ISFIFO(status.st_mode));
    FAILS(write(line[0], "x", 1), EBADF);
    FAILS(read(line[1], text, 1), EBADF);
    FAILS(lseek(line[0], 0, SEEK_SET), ESPIPE);
    FAILS(pread(line[0], text, 1, 0), ESPIPE);
    FAILS(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, line[0], 0), ENODEV);
    EQUAL(read(line[0], text, 0), 0);
    EQUAL(write(line[1], "abc", 3), 3);
    EQUAL(readv(line[0], (struct iovec[]){{text, 1}, {text, 2}, {text, 3}}, 3), 3);
    EQUAL(write(line[1], "abc", 3), 3);
    close(line[1]);
    EQUAL(read(line[0], text, sizeof text), 3);
    EQUAL(read(line[0], text, sizeof text), 0);
    close(line[0]);

    WORKS(pipe(line));
    close(line[0]);
    DIES(SIGPIPE, (void)!write(line[1], "x", 1));
    close(line[1]);
}

static void long_stream(void)
{
    enum {
        PAGES = 80,
        SIZE = PAGES * PAGE
    };
    char *out = map_anonymous(PAGES), *in = map_anonymous(PAGES);
    for (int i = 0; i < SIZE; i++)
        out[i] = (char)(i % 253);
    int line[2];
    WORKS(pipe(line));
    pid_t writer = start_child();
    if (writer == 0)
        _exit(write(line[1], out, SIZE) != SIZE);
    close(line[1]);
    ssize_t total = 0, got;
    while ((got = read(line[0], in + total, SIZE - total < 3001 ? SIZE - total : 3001)) > 0)
        total += got;
    EQUAL(total, SIZE);
    EQUAL(memcmp(in, out, SIZE), 0);
    EQUAL(ending_of(writer), 0);
    close(line[0]);
}

/* The writers' records straddle two pages, so in a small memory they fault while they write. */
static void whole_records(void)
{
    enum {
        WRITERS = 4,
        RECORDS = 30,
        RECORD = PIPE_BUF - 1000
    };
    int line[2];
    WORKS(pipe(line));
    for (int writer = 0; writer < WRITERS; writer++) {
        if (start_child() != 0)
            continue;
        char *records = map_anonymous(RECORDS);
        memset(records, 'a' + writer, RECORDS * PAGE);
        for (int i = 0; i < RECORDS; i++)
            if (write(line[1], records + i * RECORD, RECORD) != RECORD)
                _exit(1);
        _exit(0);
    }
    close(line[1]);
    FILE *stream = fdopen(line[0], "r");
    char record[RECORD];
    int whole = 0;
    while (fread(record, RECORD, 1, stream) == 1)
        whole += all_bytes_are(record, RECORD, record[0]);
    EQUAL(whole, WRITERS * RECORDS);
    fclose(stream);
    while (wait(NULL) > 0) {
    }
}

static void killed_while_blocked(void)
{
    int line[2];
    WORKS(pipe(line));
    pid_t writer = start_child();
    if (writer == 0)
        _exit(write(line[1], map_anonymous(MIB / PAGE), MIB) != MIB);
    usleep(20000);
    WORKS(kill(writer, SIGKILL));
    EQUAL(ending_of(writer), -SIGKILL);
}

static int events_of(int fd, int milliseconds)
{
    struct pollfd entry = {fd, POLLIN | POLLOUT};
    return poll(&entry, 1, milliseconds) == (entry.revents != 0) ? entry.revents : -1;
}

static void polling(void)
{
    static char page[PAGE];
    int line[2];
    WORKS(pipe2(line, O_NONBLOCK));
    HOLDS(events_of(line[0], 5) == 0 && events_of(line[1], -1) == POLLOUT);
    FAILS(read(line[0], page, 1), EAGAIN);
    pid_t child = start_child();
    if (child == 0)
        _exit(usleep(20000) + (int)write(line[1], page, PAGE) - PAGE);
    HOLDS(events_of(line[0], -1) == POLLIN && ending_of(child) == 0);

    int pages = 1;
    while (write(line[1], page, PAGE) == PAGE)
        pages++;
    HOLDS(pages == 16 && errno == EAGAIN && events_of(line[1], 0) == 0);
    close(line[1]);
    EQUAL(events_of(line[0], 0), POLLIN | POLLHUP);
    HOLDS(events_of(line[1], 0) == POLLNVAL && events_of(-1, 0) == 0);
    FAILS(syscall(SYS_poll, NULL, 1, 0), EFAULT);
}

int main(void)
{
    ends();
    long_stream();
    whole_records();
    killed_while_blocked();
    polling();
    return failures;
}
