/* fcntl's locks on ranges of bytes, which SQLite takes. */
#include "tests/programs/glibc/check.h"

static int fd;

static int lock(int command, short type, off_t start, off_t length)
{
    return fcntl(fd, command, &(struct flock){type, SEEK_SET, start, length});
}

/* Whether the parent's lock at that byte is of this type and extent. */
static bool parent_holds(off_t at, short type, off_t start, off_t length)
{
    struct flock64 found = {F_WRLCK, SEEK_SET, at, 1};
    if (syscall(SYS_fcntl64, fd, F_GETLK64, &found) != 0 || found.l_type != type)
        return false;
    return type == F_UNLCK ||
           (found.l_start == start && found.l_len == length && found.l_pid == getppid());
}

static void ranges(void)
{
    WORKS(lock(F_SETLK, F_WRLCK, 10, 20));
    WORKS(lock(F_SETLK, F_WRLCK, 40, -10));
    SURVIVES(HOLDS(parent_holds(15, F_WRLCK, 10, 30) && parent_holds(40, F_UNLCK, 0, 0)));
    WORKS(lock(F_SETLK, F_RDLCK, 20, 5));
    WORKS(lock(F_SETLK, F_UNLCK, 35, 0));
    WORKS(lock(F_SETLK, F_RDLCK, 1 << 30, 0));
    SURVIVES(HOLDS(parent_holds(19, F_WRLCK, 10, 10) && parent_holds(20, F_RDLCK, 20, 5)); HOLDS(
                 parent_holds(25, F_WRLCK, 25, 10) && parent_holds(INT32_MAX, F_RDLCK, 1 << 30, 0));
             WORKS(lock(F_SETLK, F_RDLCK, 20, 5)); FAILS(lock(F_SETLK, F_RDLCK, 20, 6), EAGAIN);
             FAILS(lock(F_SETLK, F_WRLCK, 24, 1), EAGAIN));
    WORKS(lock(F_SETLK, F_WRLCK, 0, 0));
    close(dup(fd));
    SURVIVES(HOLDS(parent_holds(15, F_UNLCK, 0, 0)));

    FAILS(lock(F_SETLK, F_WRLCK, -1, 1), EINVAL);
    FAILS(lock(F_SETLK, 9, 0, 1), EINVAL);
    SURVIVES(fd = open("locked", O_RDONLY); FAILS(lock(F_SETLK, F_WRLCK, 0, 1), EBADF));
}

enum {
    BYTES = 12
};

/* Whether the parent's locks are the longest runs of equal types in `model`. */
static bool parent_matches(const short *model)
{
    bool matches = true;
    for (int start = 0, end = 1; start < BYTES; start = end++) {
        while (end < BYTES && model[end] == model[start])
            end++;
        matches &= parent_holds(start, model[start], start, end - start) &&
                   parent_holds(end - 1, model[start], start, end - start);
    }
    return matches;
}

/* Locks split, shrink and merge in every way, from each kind of origin. */
static void at_random(void)
{
    short model[BYTES];
    int wrong = 0;
    for (int i = 0; i < BYTES; i++)
        model[i] = F_UNLCK;
    for (int step = 0; step < 40; step++) {
        short type = (short)(rand() % 3), whence = (short)(rand() % 3);
        int start = rand() % BYTES, length = 1 + rand() % (BYTES - start) % 5;
        off_t origin = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? lseek(fd, 7, SEEK_SET) : 100;
        wrong += fcntl(fd, F_SETLK, &(struct flock){type, whence, start - origin, length}) != 0;
        for (int i = start; i < start + length; i++)
            model[i] = type;
        pid_t child = start_child();
        if (child == 0)
            _exit(!parent_matches(model));
        wrong += ending_of(child);
    }
    EQUAL(wrong, 0);
}

static void asking(void)
{
    struct flock found = {F_RDLCK, SEEK_CUR, -7, 0};
    HOLDS(lock(F_SETLK, F_UNLCK, 0, 0) == 0 && lock(F_SETLK, F_WRLCK, 3, -3) == 0);
    SURVIVES(HOLDS(syscall(SYS_fcntl64, fd, F_GETLK, &found) == 0 && found.l_pid == getppid());
             HOLDS(found.l_whence == SEEK_SET && found.l_start == 0 && found.l_len == 3);
             WORKS(lock(F_SETLK, F_UNLCK, 0, 0)); close(fd));
    SURVIVES(HOLDS(parent_holds(0, F_WRLCK, 0, 3)));
    FAILS(lock(F_SETLK, F_WRLCK, 3, -4), EINVAL);
    FAILS(fcntl(fd, F_SETLK, &(struct flock){F_WRLCK, 9}), EINVAL);
    FAILS(syscall(SYS_fcntl64, fd, F_SETLK, NULL), EFAULT);
    FAILS(syscall(SYS_fcntl64, fd, F_SETLK64, NULL), EFAULT);
    SURVIVES(fd = open("locked", O_WRONLY); FAILS(lock(F_SETLK, F_RDLCK, 9, 1), EBADF);
             WORKS(lock(F_SETLK, F_UNLCK, 9, 1)));

    pid_t waiter = start_child();
    if (waiter == 0)
        _exit(syscall(SYS_fcntl64, fd, F_SETLKW64, &(struct flock64){F_WRLCK, SEEK_SET, 0, 1}));
    usleep(20000);
    HOLDS(lock(F_SETLK, F_UNLCK, 0, 0) == 0 && ending_of(waiter) == 0);
}

/* Each wants the other's byte. The second to ask is refused, and its end lets the first go on. */
static void deadlock(void)
{
    int line[2];
    char byte;
    if (pipe(line) || lock(F_SETLK, F_WRLCK, 0, 1))
        abort();
    pid_t child = start_child();
    if (child == 0) {
        if (lock(F_SETLK, F_WRLCK, 1, 1) || write(line[1], "x", 1) != 1)
            abort();
        _exit(lock(F_SETLKW, F_WRLCK, 0, 1) ? errno : 0);
    }
    EQUAL(read(line[0], &byte, 1), 1);
    int error = lock(F_SETLKW, F_WRLCK, 1, 1) ? errno : 0;
    close(fd);
    EQUAL(error + ending_of(child), EDEADLK);
}

int main(void)
{
    fd = lettered_file("locked", 100);
    ranges();
    at_random();
    asking();
    deadlock();
    unlink("locked");
    return failures;
}
