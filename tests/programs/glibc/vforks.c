/* The child of vfork runs in its parent's memory, and the parent waits for it. */
#include "tests/programs/glibc/check.h"

#include <sched.h>
#include <spawn.h>

/* NOLINTBEGIN(clang-analyzer-unix.Vfork): what the child may not portably do is the subject */

static volatile int mark;

static void lending(void)
{
    pid_t child = vfork();
    if (child == 0) {
        usleep(20000);
        push_out();
        mark = 1;
        if (vfork() == 0) {
            mark += 10;
            _exit(0);
        }
        _exit(mark);
    }
    EQUAL(mark, 11);
    EQUAL(ending_of(child), 11);

    child = vfork();
    if (child == 0) {
        mark = 2;
        raise(SIGKILL);
    }
    HOLDS(mark == 2 && ending_of(child) == -SIGKILL);
    EQUAL(posix_spawn(&child, "absent", NULL, NULL, (char *[]){"absent", NULL}, NULL), ENOENT);
}

static void outliving_the_parent(void)
{
    int line[2];
    char byte;
    WORKS(pipe(line));
    DIES(
        SIGKILL, if (vfork() == 0) {
            kill(getppid(), SIGKILL);
            usleep(20000);
            _exit((int)write(line[1], "x", 1));
        });
    close(line[1]);
    EQUAL(read(line[0], &byte, 1), 1);
}

/* NOLINTEND(clang-analyzer-unix.Vfork) */

static void storing_the_pid(void)
{
    static volatile pid_t stored;
    pid_t child = syscall(SYS_clone, CLONE_CHILD_SETTID | SIGCHLD, NULL, NULL, NULL, &stored);
    if (child == 0)
        _exit(stored != getpid());
    HOLDS(ending_of(child) == 0 && stored == 0);
}

int main(void)
{
    lending();
    outliving_the_parent();
    storing_the_pid();
    return failures;
}
