/* What user-level threads and a process's own settings need: contexts, masks and affinity. */
#include "tests/programs/glibc/check.h"

#include <fenv.h>
#include <sched.h>
#include <ucontext.h>

static ucontext_t scheduler, threads[2];
static char order[8];
static siginfo_t received;

static bool is_blocked(int signal)
{
    sigset_t set;
    sigprocmask(SIG_BLOCK, NULL, &set);
    return sigismember(&set, signal);
}

/* Each thread keeps a mask of its own. */
static void thread(int number)
{
    if (number == 1)
        mask(SIG_BLOCK, SIGUSR2);
    for (int round = 0; round < 2; round++) {
        order[strlen(order)] = (char)((is_blocked(SIGUSR2) ? 'A' : 'a') + number);
        swapcontext(&threads[number], &scheduler);
    }
}

static void taking_turns(void)
{
    mask(SIG_BLOCK, SIGRTMIN + 3);
    for (int number = 0; number < 2; number++) {
        WORKS(getcontext(&threads[number]));
        threads[number].uc_stack = (stack_t){map_anonymous(4), 0, 4 * PAGE};
        makecontext(&threads[number], (void (*)(void))thread, 1, number);
    }
    for (int turn = 0; turn < 4; turn++)
        swapcontext(&scheduler, &threads[turn % 2]);
    HOLDS(!strcmp(order, "aBaB") && !is_blocked(SIGUSR2) && is_blocked(SIGRTMIN + 3));
}

static void note(int signal, siginfo_t *info, void *context)
{
    received = *info;
}

/* This comes before the process has set any action. */
static void blocked_first(void)
{
    mask(SIG_BLOCK, SIGUSR1);
    WORKS(syscall(SYS_tkill, getpid(), SIGUSR1));
    handle(SIGUSR1, note, 0);
    mask(SIG_UNBLOCK, SIGUSR1);
    HOLDS(received.si_pid == getpid() && received.si_code == SI_TKILL);
    FAILS(syscall(SYS_tkill, 0, SIGUSR1), EINVAL);
}

static void exit_with_code(int signal, siginfo_t *info, void *context)
{
    _exit(info->si_code);
}

static void divide(int exception, double dividend)
{
    static volatile double zero, quotient;
    handle(SIGFPE, exit_with_code, 0);
    feenableexcept(exception);
    quotient = dividend / zero;
    (void)quotient;
    __asm__ volatile("fwait");
}

static void own_settings(void)
{
    cpu_set_t set;
    int cpu = sched_getcpu(), nice = getpriority(PRIO_PROCESS, 0);
    CPU_ZERO(&set);
    FAILS(sched_setaffinity(0, sizeof set, &set), EINVAL);
    CPU_SET(cpu, &set);
    WORKS(sched_setaffinity(0, sizeof set, &set));
    SURVIVES(WORKS(sched_getaffinity(0, sizeof set, &set));
             HOLDS(CPU_COUNT(&set) == 1 && CPU_ISSET(cpu, &set)));

    pid_t child = vfork(); /* NOLINT(clang-analyzer-security.insecureAPI.vfork) */
    if (child == 0)
        _exit(setpriority(PRIO_PROCESS, 0, 19)); /* NOLINT(clang-analyzer-unix.Vfork) */
    HOLDS(ending_of(child) == 0 && getpriority(PRIO_PROCESS, 0) == nice);

    umask(027);
    SURVIVES(EQUAL(umask(0), 027));
    WORKS(getrusage(RUSAGE_THREAD, &(struct rusage){0}));
}

int main(void)
{
    blocked_first();
    taking_turns();
    own_settings();
    ENDS_WITH(FPE_FLTDIV, divide(FE_DIVBYZERO, 1));
    ENDS_WITH(FPE_FLTINV, divide(FE_INVALID, 0));
    return failures;
}
