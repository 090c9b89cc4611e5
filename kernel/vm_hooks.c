/* What mm/ asks of the kernel: see mm/upcalls.h. */
#include "kernel/console.h"
#include "kernel/process/sleep.h"
#include "lib/linux.h"
#include "mm/policy/policy.h"
#include "mm/upcalls.h"

void hook_sleep(const void *event)
{
    sched_sleep(event);
}

void hook_wake_one(const void *event)
{
    sched_wake_one(event);
}

void hook_wake_all(const void *event)
{
    sched_wake_all(event);
}

bool hook_pause(void)
{
    return sched_checkpoint();
}

bool hook_killed(void)
{
    return current_process()->killed_by != 0;
}

void hook_kill(struct space *space, const char *why)
{
    console_log("%s (pid %d) killed: %s\n", space->name, space->pid, why);
    /* After vfork, the space would otherwise just go back to the process that lent it. */
    for (struct process *owner = process_find(space->pid); owner; owner = owner->lender)
        signal_kill(owner, SIGKILL);
}

void hook_log(const char *text, ...)
{
    va_list args;
    va_start(args, text);
    console_vprint(CHANNEL_KERNEL, text, args);
    va_end(args);
}

void policy_printf(const char *text, ...)
{
    va_list args;
    va_start(args, text);
    console_vprint(CHANNEL_KERNEL, text, args);
    va_end(args);
}
