/* System calls about time. The calendar starts at boot, so that equal runs see equal times. */
#include "arch/x86/timer.h"
#include "kernel/process/sched.h"
#include "kernel/process/user.h"
#include "kernel/syscalls/syscall.h"

#define LAST_CLOCK    7
#define TIMER_ABSTIME 1

int sys_time(vaddr_t seconds)
{
    int32_t now = (int32_t)(timer_now() / NS_PER_S);
    return seconds && copy_to_user(seconds, &now, sizeof now) ? -EFAULT : now;
}

int sys_clock_gettime(int clock, vaddr_t time)
{
    if (clock < 0 || clock > LAST_CLOCK)
        return -EINVAL;
    bool cpu = clock == CLOCK_PROCESS_CPUTIME_ID || clock == CLOCK_THREAD_CPUTIME_ID;
    uint64_t ns = cpu ? process_usage(current_process()).cpu_ns : timer_now();
    struct linux_timespec now = {(int32_t)(ns / NS_PER_S), (int32_t)(ns % NS_PER_S)};
    return copy_to_user(time, &now, sizeof now);
}

int sys_clock_nanosleep(int clock, uint32_t flags, vaddr_t time)
{
    struct linux_timespec wanted;
    if (copy_from_user(&wanted, time, sizeof wanted))
        return -EFAULT;
    if (wanted.seconds < 0 || (uint32_t)wanted.nanoseconds >= NS_PER_S)
        return -EINVAL;
    uint64_t deadline = (uint32_t)wanted.seconds * NS_PER_S + (uint32_t)wanted.nanoseconds;
    if (!(flags & TIMER_ABSTIME))
        deadline += timer_now();
    while (timer_now() < deadline)
        if (!sched_wait(&deadline, deadline))
            return -EINTR;
    return 0;
}

int sys_nanosleep(vaddr_t duration)
{
    return sys_clock_nanosleep(CLOCK_MONOTONIC, 0, duration);
}

int sys_pause(void)
{
    while (sched_wait_long(NULL)) {
        /* Only a signal ends it. */
    }
    return -EINTR;
}

int sys_sched_yield(void)
{
    sched_yield();
    return 0;
}
