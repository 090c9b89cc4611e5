/* The calls on processes, signals and time: each flag, each refusal, and each optional result. */
#include "tests/programs/glibc/check.h"

#include <linux/futex.h>
#include <poll.h>
#include <sched.h>
#include <sys/random.h>
#include <sys/time.h>
#include <sys/times.h>
#include <time.h>

#define NOBODY 0x7fff0000 /* a pid that no system gives */
#define BAD    ((void *)8)
#define MS     1000000ll

static siginfo_t seen;
static sigset_t mask_in_handler;

static void note(int signal, siginfo_t *info, void *context)
{
    seen = *info;
    sigprocmask(SIG_BLOCK, NULL, &mask_in_handler);
}

static long long ns_by(clockid_t clock)
{
    struct timespec now;
    return clock_gettime(clock, &now) ? -1 : now.tv_sec * 1000 * MS + now.tv_nsec;
}

static void clocks(void)
{
    long long start = ns_by(CLOCK_MONOTONIC), cpu = ns_by(CLOCK_PROCESS_CPUTIME_ID);
    long long end = start + 60 * MS;
    struct timespec deadline = {end / (1000 * MS), end % (1000 * MS)};
    EQUAL(clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &deadline, NULL), 0);
    HOLDS(ns_by(CLOCK_MONOTONIC) >= end && ns_by(CLOCK_BOOTTIME) >= end);
    HOLDS(ns_by(CLOCK_PROCESS_CPUTIME_ID) - cpu < 30 * MS);
    HOLDS(ns_by(CLOCK_THREAD_CPUTIME_ID) - cpu < 30 * MS);
    HOLDS(poll(NULL, 0, 20) == 0 && ns_by(CLOCK_MONOTONIC) >= end + 20 * MS);
    FAILS(syscall(SYS_clock_gettime, 99, &deadline), EINVAL);
    FAILS(syscall(SYS_clock_getres, 99, &deadline), EINVAL);
    WORKS(syscall(SYS_clock_getres, CLOCK_BOOTTIME, NULL));
    WORKS(nanosleep(&(struct timespec){0, 0}, NULL));
    FAILS(syscall(SYS_nanosleep, &(struct timespec){-1, 0}, NULL), EINVAL);
    FAILS(syscall(SYS_nanosleep, &(struct timespec){0, 1000 * MS}, NULL), EINVAL);

    time_t seconds = -1;
    struct timeval now = {-1, -1};
    struct timezone zone = {0, -1};
    HOLDS(syscall(SYS_time, &seconds) == seconds && labs(seconds - syscall(SYS_time, NULL)) <= 1);
    HOLDS(syscall(SYS_gettimeofday, &now, &zone) == 0 && now.tv_usec >= 0 && zone.tz_dsttime == 0);
    WORKS(syscall(SYS_gettimeofday, NULL, NULL));
    FAILS(syscall(SYS_gettimeofday, NULL, BAD), EFAULT);
    FAILS(syscall(SYS_times, BAD), EFAULT);
    WORKS(syscall(SYS_times, NULL));
}

static void use_cpu(long long ns)
{
    while (ns_by(CLOCK_PROCESS_CPUTIME_ID) < ns) {
        /* Asking takes CPU time. */
    }
}

/* A parent is charged for the descendants that were waited for, at any depth. */
static void time_of_children(void)
{
    struct rusage used;
    struct tms ticks;
    SURVIVES(SURVIVES(use_cpu(11 * MS)));
    SURVIVES(use_cpu(11 * MS));
    WORKS(getrusage(RUSAGE_CHILDREN, &used));
    HOLDS(used.ru_utime.tv_usec + used.ru_stime.tv_usec >= 22000 && used.ru_maxrss > 0);
    HOLDS(times(&ticks) != -1 && ticks.tms_cutime + ticks.tms_cstime >= 1);
}

static void timers(void)
{
    struct itimerval old, long_one = {{3, 0}, {50, 700000}};
    HOLDS(getitimer(ITIMER_VIRTUAL, &old) == 0 && !timerisset(&old.it_value));
    WORKS(setitimer(ITIMER_REAL, &long_one, NULL));
    HOLDS(setitimer(ITIMER_REAL, &long_one, &old) == 0 && old.it_interval.tv_sec == 3);
    HOLDS(old.it_value.tv_sec <= 50 && old.it_value.tv_sec >= 45);
    HOLDS(alarm(0) >= 45 && getitimer(ITIMER_REAL, &old) == 0 && !timerisset(&old.it_value));
    FAILS(getitimer(3, &old), EINVAL);
    FAILS(setitimer(3, &long_one, NULL), EINVAL);
    FAILS(setitimer(ITIMER_REAL, &(struct itimerval){{0, 0}, {-1, 0}}, NULL), EINVAL);
    FAILS(syscall(SYS_setitimer, ITIMER_REAL, BAD, NULL), EFAULT);
    FAILS(syscall(SYS_setitimer, ITIMER_PROF, &long_one, BAD), EFAULT);
    DIES(SIGVTALRM, setitimer(ITIMER_VIRTUAL, &(struct itimerval){{0}, {0, 1000}}, NULL);
         for (;;) peek(&old));
}

static void masks_and_actions(void)
{
    sigset_t set, old;
    struct sigaction action = {.sa_sigaction = note, .sa_flags = SA_SIGINFO}, before;
    sigemptyset(&set);
    sigaddset(&set, SIGUSR2);
    mask(SIG_BLOCK, SIGHUP);
    HOLDS(sigprocmask(SIG_SETMASK, &set, &old) == 0 && sigismember(&old, SIGHUP));
    HOLDS(sigprocmask(SIG_UNBLOCK, &set, &old) == 0 && !sigismember(&old, SIGHUP));
    action.sa_mask = set;
    HOLDS(sigaction(SIGUSR1, &action, &before) == 0 && before.sa_handler == SIG_DFL);
    HOLDS(raise(SIGUSR1) == 0 && sigismember(&mask_in_handler, SIGUSR2));
    HOLDS(sigprocmask(SIG_BLOCK, NULL, &old) == 0 && !sigismember(&old, SIGUSR2));
    WORKS(sigaction(SIGKILL, NULL, &before));
    WORKS(sigaction(SIGHUP, &action, NULL));
    FAILS(syscall(SYS_rt_sigaction, 0, NULL, NULL, 8), EINVAL);
    FAILS(syscall(SYS_rt_sigaction, 65, NULL, NULL, 8), EINVAL);
    FAILS(syscall(SYS_rt_sigaction, SIGHUP, NULL, NULL, 4), EINVAL);
    FAILS(syscall(SYS_rt_sigaction, SIGHUP, BAD, NULL, 8), EFAULT);
    FAILS(syscall(SYS_rt_sigprocmask, 3, &set, NULL, 8), EINVAL);
    FAILS(syscall(SYS_rt_sigprocmask, SIG_BLOCK, &set, NULL, 4), EINVAL);
    FAILS(syscall(SYS_rt_sigpending, &set, 9), EINVAL);
    FAILS(syscall(SYS_rt_sigsuspend, BAD, 8), EFAULT);

    stack_t stack = {map_anonymous(8), 0, 8 * PAGE}, former;
    FAILS(sigaltstack(&(stack_t){stack.ss_sp, 3, stack.ss_size}, NULL), EINVAL);
    FAILS(syscall(SYS_sigaltstack, BAD, NULL), EFAULT);
    WORKS(sigaltstack(&stack, NULL));
    stack.ss_flags = SS_DISABLE;
    HOLDS(sigaltstack(&stack, &former) == 0 && !former.ss_flags && former.ss_size == 8 * PAGE);
    HOLDS(sigaltstack(NULL, &former) == 0 && former.ss_flags == SS_DISABLE && !former.ss_sp);
}

static pid_t start_sleeper(void)
{
    pid_t child = start_child();
    if (child == 0)
        _exit(pause());
    return child;
}

static void targets(void)
{
    WORKS(setpgid(0, 0));
    pid_t member = start_sleeper(), stranger = start_sleeper();
    HOLDS(setpgid(stranger, 0) == 0 && getpgid(stranger) == stranger);
    HOLDS(setpriority(PRIO_PROCESS, member, 19) == 0 && getpriority(PRIO_PROCESS, member) == 19);
    SURVIVES(FAILS(setpgid(member, 0), ESRCH));
    FAILS(setpgid(member, -1), EINVAL);
    FAILS(syscall(SYS_tgkill, member, stranger, 0), ESRCH);
    FAILS(syscall(SYS_tgkill, 0, member, 0), EINVAL);
    FAILS(syscall(SYS_tgkill, member, 0, 0), EINVAL);
    FAILS(kill(member, -1), EINVAL);
    FAILS(getpgid(NOBODY), ESRCH);
    FAILS(setpriority(PRIO_PROCESS, NOBODY, 19), ESRCH);
    FAILS(syscall(SYS_getpriority, 9, 0), EINVAL);
    FAILS(syscall(SYS_prlimit64, NOBODY, RLIMIT_AS, NULL, NULL), ESRCH);

    signal(SIGTERM, SIG_IGN);
    handle(SIGCHLD, note, SA_RESTART);
    HOLDS(kill(0, SIGTERM) == 0 && waitpid(0, NULL, 0) == member);
    HOLDS(seen.si_pid == member && seen.si_code == CLD_KILLED && seen.si_status == SIGTERM);
    FAILS(waitpid(0, NULL, WNOHANG), ECHILD);
    handle(SIGCHLD, note, SA_RESTART | SA_NOCLDWAIT);
    WORKS(kill(stranger, SIGKILL));
    FAILS(wait(NULL), ECHILD);
}

static void limits_and_facts(void)
{
    struct rlimit limit;
    uint64_t wide[2];
    unsigned cpu = -1, node = -1;
    HOLDS(syscall(SYS_setrlimit, RLIMIT_CORE, &(struct rlimit){0, 0}) == 0 &&
          syscall(SYS_ugetrlimit, RLIMIT_CORE, &limit) == 0 && limit.rlim_max == 0);
    HOLDS(syscall(SYS_prlimit64, 0, RLIMIT_STACK, NULL, wide) == 0 && wide[0] == 8 * MIB);
    FAILS(syscall(SYS_setrlimit, RLIMIT_NLIMITS, &limit), EINVAL);
    FAILS(syscall(SYS_ugetrlimit, RLIMIT_NLIMITS, &limit), EINVAL);
    FAILS(syscall(SYS_prlimit64, 0, RLIMIT_NLIMITS, NULL, wide), EINVAL);
    FAILS(syscall(SYS_setrlimit, RLIMIT_CORE, BAD), EFAULT);
    FAILS(syscall(SYS_prlimit64, 0, RLIMIT_CORE, BAD, NULL), EFAULT);
    HOLDS(syscall(SYS_getcpu, &cpu, &node) == 0 && cpu != -1u && node != -1u);
    WORKS(syscall(SYS_getcpu, NULL, NULL));
    FAILS(syscall(SYS_getcpu, BAD, &node), EFAULT);
    FAILS(syscall(SYS_getrandom, wide, 1, 0x100), EINVAL);
    FAILS(syscall(SYS_getrandom, BAD, 1, 0), EFAULT);
    FAILS(syscall(SYS_read, open("/dev/zero", O_RDONLY), BAD, 1), EFAULT);
}

static long futex(int *word, int operation, int value, int bits)
{
    return syscall(SYS_futex, word, operation, value, NULL, NULL, bits);
}

/* Three wait. A wake passes over those without its bits, and stops at its number. */
static void futex_bits(void)
{
    int *word = (int *)map(1, READ_WRITE, SHARED, -1, 0), woken = 0, most = 0;
    for (int i = 0; i < 3; i++)
        if (start_child() == 0)
            _exit((int)futex(word, FUTEX_WAIT_BITSET, 0, 2));
    usleep(50000);
    EQUAL(futex(word, FUTEX_WAKE_BITSET, 3, 1), 0);
    FAILS(futex(word, FUTEX_WAKE_BITSET, 3, 0), EINVAL);
    while (woken < 3) {
        int count = (int)futex(word, FUTEX_WAKE_BITSET, 1, 6);
        most = count > most ? count : most;
        woken += count;
        usleep(1000);
    }
    EQUAL(most, 1);
    for (int i = 0; i < 3; i++)
        WORKS(wait(NULL));
}

int main(void)
{
    clocks();
    SURVIVES(time_of_children());
    SURVIVES(timers());
    SURVIVES(masks_and_actions());
    SURVIVES(targets());
    limits_and_facts();
    futex_bits();
    return failures;
}
