/* System calls about signals: moving the arguments in and out. kernel/signals/ acts. */
#include "kernel/process/missing.h"
#include "kernel/process/sleep.h"
#include "kernel/process/user.h"
#include "kernel/signals/interval_timer.h"
#include "kernel/signals/signal.h"
#include "kernel/syscalls/syscall.h"

#define SMALLEST_STACK 2048

struct linux_itimerval {
    struct linux_timeval interval, left;
};

static struct signals *own_signals(void)
{
    return &current_process()->signals;
}

SYSTEM_CALL(37, sys_kill, int pid, int signal)
{
    return signal_send_to(pid, signal, SI_USER);
}

SYSTEM_CALL(270, sys_tgkill, int pid, int thread, int signal)
{
    if (pid <= 0 || thread <= 0)
        return -EINVAL;
    return thread == pid ? signal_send_to(pid, signal, SI_TKILL) : -ESRCH;
}

SYSTEM_CALL(238, sys_tkill, int thread, int signal)
{
    return sys_tgkill(thread, thread, signal);
}

SYSTEM_CALL(174, sys_rt_sigaction, int signal, vaddr_t action, vaddr_t old, size_t set_size)
{
    struct linux_sigaction wanted, before;
    if (set_size != sizeof wanted.blocked)
        return -EINVAL;
    if (action && copy_from_user(&wanted, action, sizeof wanted))
        return -EFAULT;
    int error = signal_set_action(signal, action ? &wanted : NULL, &before);
    return error || !old ? error : copy_to_user(old, &before, sizeof before);
}

/* The sets have `size` bytes. The signals beyond those stay as they are. */
static int change_mask(uint32_t how, vaddr_t set, vaddr_t old, size_t size)
{
    uint64_t before = own_signals()->blocked, given = how == SIG_SETMASK ? before : 0;
    int error = !set ? 0 : how > SIG_SETMASK ? -EINVAL : copy_from_user(&given, set, size);
    if (set && !error)
        error = signal_set_blocked(how == SIG_SETMASK ? given
                                   : how == SIG_BLOCK ? before | given
                                                      : before & ~given);
    return error || !old ? error : copy_to_user(old, &before, size);
}

SYSTEM_CALL(175, sys_rt_sigprocmask, uint32_t how, vaddr_t set, vaddr_t old, size_t set_size)
{
    return set_size == sizeof(uint64_t) ? change_mask(how, set, old, set_size) : -EINVAL;
}

/* The older call, which getcontext and swapcontext use, knows only 32 signals. */
SYSTEM_CALL(126, sys_sigprocmask, uint32_t how, vaddr_t set, vaddr_t old)
{
    return change_mask(how, set, old, sizeof(uint32_t));
}

SYSTEM_CALL(176, sys_rt_sigpending, vaddr_t set, size_t set_size)
{
    uint64_t pending = own_signals()->pending & own_signals()->blocked;
    return set_size > sizeof pending ? -EINVAL : copy_to_user(set, &pending, set_size);
}

SYSTEM_CALL(29, sys_pause, void)
{
    while (sched_wait_long(NULL)) {
        /* Only a signal ends it. */
    }
    return -EINTR_FOR_GOOD;
}

SYSTEM_CALL(179, sys_rt_sigsuspend, vaddr_t set, size_t set_size)
{
    uint64_t before = own_signals()->blocked;
    int error = set ? sys_rt_sigprocmask(SIG_SETMASK, set, 0, set_size) : -EFAULT;
    if (error)
        return error;
    own_signals()->blocked_before = before;
    own_signals()->in_sigsuspend = true;
    return sys_pause();
}

SYSTEM_CALL(186, sys_sigaltstack, vaddr_t stack, vaddr_t old)
{
    struct linux_stack before = signal_stack(), wanted;
    if (stack) {
        if (copy_from_user(&wanted, stack, sizeof wanted))
            return -EFAULT;
        if (before.flags == SS_ONSTACK)
            return -EPERM;
        if (wanted.flags > SS_DISABLE)
            return missing_flags("sigaltstack", wanted.flags & ~(SS_ONSTACK | SS_DISABLE));
        if (wanted.flags == SS_DISABLE)
            wanted.start = wanted.size = 0;
        else if (wanted.size < SMALLEST_STACK)
            return -ENOMEM;
        own_signals()->stack = wanted.start;
        own_signals()->stack_size = wanted.size;
    }
    return old ? copy_to_user(old, &before, sizeof before) : 0;
}

SYSTEM_CALL(119, sys_sigreturn, void)
{
    signal_return(0);
    return 0;
}

SYSTEM_CALL(173, sys_rt_sigreturn, void)
{
    signal_return(SA_SIGINFO);
    return 0;
}

SYSTEM_CALL(27, sys_alarm, uint32_t seconds)
{
    uint64_t left = interval_timer_get(ITIMER_REAL).left;
    if (!interval_timer_set(ITIMER_REAL, (struct timer_setting){.left = seconds * NS_PER_S}))
        return -ENOMEM;
    return left ? (int)MAX((left + NS_PER_S / 2) / NS_PER_S, 1) : 0;
}

SYSTEM_CALL(105, sys_getitimer, uint32_t which, vaddr_t setting)
{
    if (which >= ITIMER_COUNT)
        return -EINVAL;
    struct timer_setting now = interval_timer_get((int)which);
    struct linux_itimerval answer = {to_timeval(now.interval), to_timeval(now.left)};
    return copy_to_user(setting, &answer, sizeof answer);
}

static bool from_timeval(struct linux_timeval time, uint64_t *ns)
{
    *ns = (uint32_t)time.seconds * NS_PER_S + (uint32_t)time.microseconds * NS_PER_US;
    return time.seconds >= 0 && (uint32_t)time.microseconds < NS_PER_S / NS_PER_US;
}

SYSTEM_CALL(104, sys_setitimer, uint32_t which, vaddr_t setting, vaddr_t old)
{
    struct linux_itimerval given = {0};
    struct timer_setting wanted;
    if (setting && copy_from_user(&given, setting, sizeof given))
        return -EFAULT;
    if (which >= ITIMER_COUNT || !from_timeval(given.interval, &wanted.interval) ||
        !from_timeval(given.left, &wanted.left))
        return -EINVAL;
    if (old && sys_getitimer(which, old))
        return -EFAULT;
    return interval_timer_set((int)which, wanted) ? 0 : -ENOMEM;
}
