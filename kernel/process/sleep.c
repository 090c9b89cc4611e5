#include "kernel/process/sleep.h"

#include "arch/x86/timer.h"

#define SLEEP_QUEUES 61 /* events share queues by address */

struct timeout {
    struct alarm alarm;
    struct process *process;
};

static struct list sleepers[SLEEP_QUEUES];

void sleep_init(void)
{
    for (unsigned i = 0; i < SLEEP_QUEUES; i++)
        list_init(&sleepers[i]);
}

static struct list *sleep_queue(const void *event)
{
    return &sleepers[(uintptr_t)event / 4 % SLEEP_QUEUES];
}

void sched_sleep(const void *event)
{
    struct process *self = current_process();
    self->event = event;
    list_push_back(sleep_queue(event), &self->queue_link);
    sched_block();
}

static void time_out(struct alarm *alarm)
{
    sched_wake(CONTAINER_OF(alarm, struct timeout, alarm)->process);
}

static bool wait(const void *event, uint64_t deadline, uint64_t expected_ns)
{
    struct process *self = current_process();
    struct space *space = self->space;
    struct timeout timeout = {{.ring = time_out}, self};
    if (self->killed_by)
        return false;
    if (deadline != FOREVER)
        alarm_set(&timeout.alarm, deadline);
    if (space)
        vm_sleep(space, expected_ns);
    self->waits_by_wish = true;
    sched_sleep(event);
    self->waits_by_wish = false;
    if (space)
        vm_wake(space);
    alarm_cancel(&timeout.alarm);
    return !self->killed_by;
}

static bool wait_for_signals_too(const void *event, uint64_t deadline, uint64_t expected_ns)
{
    const struct process *self = current_process();
    return !self->interrupted && wait(event, deadline, expected_ns) && !self->interrupted;
}

bool sched_wait(const void *event, uint64_t deadline)
{
    uint64_t now = timer_now();
    uint64_t expected_ns = deadline != FOREVER && deadline > now ? deadline - now : 0;
    return wait_for_signals_too(event, deadline, expected_ns);
}

bool sched_wait_long(const void *event)
{
    return wait_for_signals_too(event, FOREVER, FOREVER);
}

bool sched_wait_firmly(const void *event)
{
    return wait(event, FOREVER, 0);
}

void sched_wake(struct process *process)
{
    if (process->state == PROCESS_SLEEPING) {
        list_remove(&process->queue_link);
        sched_unblock(process);
    } else if (process->state == PROCESS_RUNNING) {
        smp_call(process->cpu);
    }
}

void sched_wake_one(const void *event)
{
    list_for_each(process, sleep_queue(event), struct process, queue_link) {
        if (process->event == event) {
            sched_wake(process);
            return;
        }
    }
}

void sched_wake_all(const void *event)
{
    list_for_each_safe(process, sleep_queue(event), struct process, queue_link)
        if (process->event == event)
            sched_wake(process);
}
