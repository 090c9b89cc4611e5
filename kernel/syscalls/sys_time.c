/* System calls about time. The calendar starts at boot, so that equal runs see equal times. */
#include "arch/x86/timer.h"
#include "kernel/process/missing.h"
#include "kernel/process/sleep.h"
#include "kernel/process/user.h"
#include "kernel/syscalls/syscall.h"

#define LAST_CLOCK    7
#define TIMER_ABSTIME 1

SYSTEM_CALL(13, sys_time, vaddr_t seconds)
{
    int32_t now = (int32_t)(timer_now() / NS_PER_S);
    return seconds && copy_to_user(seconds, &now, sizeof now) ? -EFAULT : now;
}

SYSTEM_CALL(78, sys_gettimeofday, vaddr_t time, vaddr_t zone)
{
    struct linux_timeval now = to_timeval(timer_now());
    if (zone && clear_user(zone, 2 * sizeof(int32_t)))
        return -EFAULT;
    return time ? copy_to_user(time, &now, sizeof now) : 0;
}

static int time_to_user(vaddr_t to, uint64_t ns)
{
    struct linux_timespec time = to_timespec(ns);
    return copy_to_user(to, &time, sizeof time);
}

SYSTEM_CALL(265, sys_clock_gettime, uint32_t clock, vaddr_t time)
{
    if (clock > LAST_CLOCK)
        return -EINVAL;
    bool cpu = clock == CLOCK_PROCESS_CPUTIME_ID || clock == CLOCK_THREAD_CPUTIME_ID;
    return time_to_user(time, cpu ? sched_cpu_ns(current_process()) : timer_now());
}

SYSTEM_CALL(266, sys_clock_getres, uint32_t clock, vaddr_t resolution)
{
    return clock > LAST_CLOCK ? -EINVAL : resolution ? time_to_user(resolution, 1) : 0;
}

SYSTEM_CALL(43, sys_times, vaddr_t times)
{
    struct process *self = current_process();
    const uint32_t ticks[] = {to_ticks(sched_cpu_ns(self)), 0,
                              to_ticks(self->children_usage.cpu_ns), 0};
    return times && copy_to_user(times, ticks, sizeof ticks) ? -EFAULT : (int)to_ticks(timer_now());
}

SYSTEM_CALL(267, sys_clock_nanosleep, uint32_t clock, uint32_t flags, vaddr_t time, vaddr_t left)
{
    if (clock > LAST_CLOCK || clock == CLOCK_PROCESS_CPUTIME_ID || clock == CLOCK_THREAD_CPUTIME_ID)
        return missing(-EINVAL, "sleeping by clock %d: PageLab sleeps only in real time", clock);
    uint64_t deadline;
    int error = deadline_from_user(&deadline, time, flags & TIMER_ABSTIME);
    while (!error && timer_now() < deadline)
        if (!sched_wait(&deadline, deadline))
            error = -EINTR_FOR_GOOD;
    uint64_t now = timer_now();
    if (error == -EINTR_FOR_GOOD && left && !(flags & TIMER_ABSTIME) &&
        time_to_user(left, deadline - MIN(now, deadline)))
        return -EFAULT;
    return error;
}

SYSTEM_CALL(162, sys_nanosleep, vaddr_t duration, vaddr_t left)
{
    return sys_clock_nanosleep(CLOCK_MONOTONIC, 0, duration, left);
}

SYSTEM_CALL(158, sys_sched_yield, void)
{
    sched_yield();
    return 0;
}
