/* Timers, and what a handler does to a call that is waiting. */
#include "tests/programs/glibc/check.h"

#include <linux/futex.h>
#include <sys/time.h>
#include <sys/times.h>
#include <sys/uio.h>
#include <time.h>

#define SOON 200000 /* microseconds, and enough to reach a call even in a few frames */

static volatile int calls;
static siginfo_t seen;
static int line[2];

static void note(int signal, siginfo_t *info, void *context)
{
    calls++;
    seen = *info;
}

static void feed_pipe(int signal, siginfo_t *info, void *context)
{
    calls += (int)write(line[1], "x", 1);
}

static void set_timer(int which, long first, long interval)
{
    if (setitimer(which, &(struct itimerval){{0, interval}, {0, first}}, NULL))
        abort();
}

static void timers(void)
{
    DIES(SIGALRM, set_timer(ITIMER_REAL, 1000, 0); pause());
    EQUAL(alarm(100), 0);
    SURVIVES(EQUAL(alarm(0), 0));
    EQUAL(alarm(0), 100);
    FAILS(setitimer(ITIMER_REAL, &(struct itimerval){{0, 1000000}}, NULL), EINVAL);

    handle(SIGALRM, note, 0);
    set_timer(ITIMER_REAL, 1000, 20000);
    while (calls < 3)
        pause();
    struct itimerval now;
    HOLDS(getitimer(ITIMER_REAL, &now) == 0 && now.it_interval.tv_usec == 20000);
    set_timer(ITIMER_REAL, 0, 0);

    calls = 0;
    handle(SIGPROF, note, 0);
    set_timer(ITIMER_PROF, 30000, 0);
    WORKS(usleep(60000));
    EQUAL(calls, 0);
    while (!calls || clock() < 30000) {
        /* Only CPU time brings it. Linux samples that, so on a busy host it may come early. */
    }
    struct tms used;
    HOLDS(times(&used) != -1 && used.tms_utime + used.tms_stime >= 2 && used.tms_cutime < 100);
    struct timespec resolution;
    HOLDS(clock_getres(CLOCK_MONOTONIC, &resolution) == 0 && resolution.tv_nsec == 1);
}

static void waiting_calls(void)
{
    char byte;
    WORKS(pipe(line));
    handle(SIGALRM, note, 0);
    set_timer(ITIMER_REAL, SOON, 0);
    FAILS(read(line[0], &byte, 1), EINTR);

    handle(SIGALRM, feed_pipe, SA_RESTART);
    set_timer(ITIMER_REAL, SOON, 0);
    EQUAL(read(line[0], &byte, 1), 1);

    handle(SIGALRM, note, SA_RESTART);
    set_timer(ITIMER_REAL, SOON, 0);
    struct timespec left;
    FAILS(nanosleep(&(struct timespec){50}, &left), EINTR);
    EQUAL(left.tv_sec, 49);

    close(line[0]);
    handle(SIGPIPE, note, 0);
    FAILS(write(line[1], "x", 1), EPIPE);
    EQUAL(seen.si_signo, SIGPIPE);
}

static void leave_at_the_third(int signal, siginfo_t *info, void *context)
{
    if (++calls == 3)
        _exit(0);
}

/* The call would wait for ever. So this ends with 0 if it is restarted, and else with its error. */
static void interrupt(int flags, const long *call)
{
    pid_t parent = getpid();
    if ((call[0] == SYS_waitpid || call[0] == SYS_wait4) && start_child() == 0) {
        while (getppid() == parent)
            usleep(5000);
        _exit(0);
    }
    handle(SIGALRM, flags ? leave_at_the_third : note, flags);
    set_timer(ITIMER_REAL, 20000, 20000);
    _exit(syscall(call[0], call[1], call[2], call[3], call[4]) == -1 ? errno : 1);
}

static void restarting(void)
{
    static char page[PAGE];
    struct iovec vector = {page, PAGE};
    struct flock whole = {F_WRLCK};
    int full[2], fd = lettered_file("awaited", 1), word = 0;
    if (unlink("awaited") || fcntl(fd, F_SETLK, &whole) || pipe(line) || pipe2(full, O_NONBLOCK))
        abort();
    while (write(full[1], page, PAGE) > 0) {
        /* Until it is full. */
    }
    fcntl(full[1], F_SETFL, 0);
    const long restarted[][5] = {
        {SYS_readv, line[0], (long)&vector, 1},
        {SYS_write, full[1], (long)page, PAGE},
        {SYS_writev, full[1], (long)&vector, 1},
        {SYS_waitpid, -1},
        {SYS_wait4, -1},
        {SYS_fcntl64, fd, F_SETLKW, (long)&whole},
        {SYS_futex, (long)&word, FUTEX_WAIT, 0},
    };
    for (size_t i = 0; i < sizeof restarted / sizeof restarted[0]; i++) {
        ENDS_WITH(EINTR, interrupt(0, restarted[i]));
        SURVIVES(interrupt(SA_RESTART, restarted[i]));
    }
    struct timespec limit = {50};
    const long timed_futex[5] = {SYS_futex, (long)&word, FUTEX_WAIT, 0, (long)&limit};
    const long endless_poll[5] = {SYS_poll, 0, 0, -1};
    ENDS_WITH(EINTR, interrupt(SA_RESTART, timed_futex));
    ENDS_WITH(EINTR, interrupt(SA_RESTART, endless_poll));
}

static void children(void)
{
    handle(SIGCHLD, note, 0);
    pid_t child = start_child();
    if (child == 0)
        _exit(usleep(SOON) + 5);
    EQUAL(ending_of(child), 5);
    HOLDS(calls == 1 && seen.si_pid == child && seen.si_code == CLD_EXITED && seen.si_status == 5);

    signal(SIGCHLD, SIG_IGN);
    if (start_child() == 0)
        _exit(0);
    FAILS(wait(NULL), ECHILD);
}

/* A handler that is due must not make a fault give up, nor cut a file's read or write short. */
static void paging_under_fire(void)
{
    enum {
        PAGES = 24
    };
    char *from = map_anonymous(PAGES), *to = map_anonymous(PAGES);
    int fd = lettered_file("fire", 0), short_counts = 0;
    unlink("fire");
    handle(SIGALRM, note, 0);
    pid_t other = start_child();
    set_timer(ITIMER_REAL, 3000, 3000);
    memset(from, 'f', PAGES * PAGE);
    while (calls < 10) {
        short_counts += pwrite(fd, from, PAGES * PAGE, 0) != PAGES * PAGE;
        short_counts += pread(fd, to, PAGES * PAGE, 0) != PAGES * PAGE;
    }
    set_timer(ITIMER_REAL, 0, 0);
    bool sound = !short_counts && all_bytes_are(to, PAGES * PAGE, 'f');
    if (other == 0)
        _exit(!sound);
    HOLDS(sound && ending_of(other) == 0);
}

int main(void)
{
    SURVIVES(timers());
    SURVIVES(waiting_calls());
    SURVIVES(restarting());
    SURVIVES(children());
    SURVIVES(paging_under_fire());
    return failures;
}
