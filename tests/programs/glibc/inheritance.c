/* All that a process has: what fork copies of it, and what exec keeps. */
#include "tests/programs/glibc/check.h"

#include <elf.h>
#include <sys/auxv.h>
#include <sys/time.h>

enum {
    KEPT = 10,
    CLOSED_BY_EXEC,
    MOST_DESCRIPTORS = 40,
    SECONDS = 100
};

extern const Elf32_Ehdr __ehdr_start; /* NOLINT(bugprone-reserved-identifier): the linker's name */

static void do_nothing(int signal, siginfo_t *info, void *context)
{
}

static struct sigaction action_of(int signal)
{
    struct sigaction action;
    sigaction(signal, NULL, &action);
    return action;
}

static bool is_blocked(int signal)
{
    sigset_t set;
    return sigprocmask(SIG_BLOCK, NULL, &set) == 0 && sigismember(&set, signal);
}

static bool is_pending(int signal)
{
    sigset_t set;
    return sigpending(&set) == 0 && sigismember(&set, signal);
}

static bool has_alternate_stack(void)
{
    stack_t stack;
    return sigaltstack(NULL, &stack) == 0 && stack.ss_flags != SS_DISABLE;
}

static bool has_timer(void)
{
    struct itimerval timer;
    return getitimer(ITIMER_REAL, &timer) == 0 && timer.it_value.tv_sec > 0;
}

static bool locks_new_pages(void)
{
    char *page = map_anonymous(1);
    bool is_locked = madvise(page, PAGE, MADV_DONTNEED) != 0;
    munmap(page, PAGE);
    return is_locked;
}

static void acquire_everything(void)
{
    WORKS(setpgid(0, 0));
    WORKS(setpriority(PRIO_PROCESS, 0, 19));
    WORKS(setrlimit(RLIMIT_NOFILE, &(struct rlimit){MOST_DESCRIPTORS, MOST_DESCRIPTORS}));
    HOLDS(dup2(lettered_file("inherited", 7), KEPT) == KEPT && unlink("inherited") == 0);
    WORKS(dup3(KEPT, CLOSED_BY_EXEC, O_CLOEXEC));
    handle(SIGHUP, do_nothing, SA_RESTART);
    handle(SIGRTMAX, do_nothing, 0);
    signal(SIGUSR1, SIG_IGN);
    mask(SIG_BLOCK, SIGUSR2);
    raise(SIGUSR2);
    WORKS(sigaltstack(&(stack_t){map_anonymous(8), 0, 8 * PAGE}, NULL));
    alarm(SECONDS);
    WORKS(mlockall(MCL_FUTURE));
    HOLDS(has_timer() && locks_new_pages());
}

static void kept_by_both(pid_t group)
{
    struct rlimit limit;
    HOLDS(getpgrp() == group && getpriority(PRIO_PROCESS, 0) == 19);
    HOLDS(getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur == MOST_DESCRIPTORS);
    HOLDS(lseek(KEPT, 0, SEEK_CUR) == 7 && fcntl(KEPT, F_GETFD) == 0);
    HOLDS(action_of(SIGUSR1).sa_handler == SIG_IGN && is_blocked(SIGUSR2));
}

static void after_fork(char *heap_end)
{
    char name[8] = "";
    kept_by_both(getppid());
    EQUAL(fcntl(CLOSED_BY_EXEC, F_GETFD), FD_CLOEXEC);
    HOLDS(action_of(SIGHUP).sa_sigaction == do_nothing && has_alternate_stack());
    HOLDS(!is_pending(SIGUSR2) && !has_timer() && !locks_new_pages());
    HOLDS((char *)syscall(SYS_brk, 0) == heap_end && (char *)syscall(SYS_brk, 2 * MIB) == heap_end);
    HOLDS(read(open("/proc/self/cmdline", O_RDONLY), name, 7) == 7 &&
          !strncmp(name, program_invocation_name, 7));
}

static void after_exec(void)
{
    char words[64];
    kept_by_both(getpid());
    FAILS(fcntl(CLOSED_BY_EXEC, F_GETFD), EBADF);
    HOLDS(action_of(SIGHUP).sa_handler == SIG_DFL && !(action_of(SIGHUP).sa_flags & SA_RESTART));
    HOLDS(action_of(SIGRTMAX).sa_handler == SIG_DFL && !has_alternate_stack());
    HOLDS(is_pending(SIGUSR2) && has_timer() && !locks_new_pages());
    HOLDS(read(open("/proc/self/cmdline", O_RDONLY), words, sizeof words) ==
              sizeof "again\0twice" &&
          !memcmp(words, "again\0twice", sizeof "again\0twice"));
}

static void auxiliary_vector(void)
{
    const uint32_t *random = (const uint32_t *)getauxval(AT_RANDOM);
    HOLDS(getauxval(AT_PHDR) == (uintptr_t)&__ehdr_start + __ehdr_start.e_phoff);
    HOLDS(getauxval(AT_PHNUM) == __ehdr_start.e_phnum && getauxval(AT_PAGESZ) == PAGE);
    HOLDS(getauxval(AT_ENTRY) == __ehdr_start.e_entry && random[2] != random[3]);
}

static void fork_and_exec(char *self)
{
    acquire_everything();
    char *heap_end = sbrk(0);
    SURVIVES(after_fork(heap_end));
    execve(self, (char *[]){"again", "twice", NULL}, (char *[]){"NOT=an argument", NULL});
    abort();
}

int main(int argc, char **argv)
{
    auxiliary_vector();
    if (argc > 1)
        after_exec();
    else
        SURVIVES(fork_and_exec(argv[0]));
    return failures;
}
