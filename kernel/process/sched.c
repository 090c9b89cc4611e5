/*
 * The ready process with the least virtual time runs. Virtual time is CPU time, except that a
 * sleeper cannot save up more than one quantum. So a process that wakes, from a page fault or a
 * key press, usually runs at once, and yet nobody can be starved.
 */
#include "kernel/process/sched.h"

#include "arch/x86/cpu.h"
#include "arch/x86/timer.h"
#include "kernel/boot/options.h"
#include "lib/panic.h"
#include "mm/load_control/load_control.h"
#include "mm/replacement/progress.h"
#include "mm/swap/disk.h"
#include "mm/vm.h"

#define TICK         NS_PER_MS
#define QUANTUM      (2 * NS_PER_MS)
#define SLEEP_QUEUES 61 /* events share queues by address */

struct timeout {
    struct alarm alarm;
    struct process *process;
};

struct process *current;
static struct list ready = LIST_INIT(ready); /* least virtual time first */
static struct list sleepers[SLEEP_QUEUES];
static uint64_t virtual_now = QUANTUM; /* the greatest virtual time at which anyone was chosen */
static uint64_t accounted_until;
static bool should_yield;

static struct process *queued(struct list *link)
{
    return CONTAINER_OF(link, struct process, queue_link);
}

/* While the processor idles, `current` is the process that went to sleep last. */
static bool is_idle(void)
{
    return current->state != PROCESS_RUNNING;
}

void sched_account(void)
{
    uint64_t now = timer_now(), spent = now - accounted_until;
    accounted_until = now;
    if (is_idle()) {
        vm_stats.idle_ns += spent;
        return;
    }
    current->cpu_ns += spent;
    current->virtual_ns += spent;
    if (current->space)
        current->space->cpu_ns += spent;
}

static void make_ready(struct process *process)
{
    struct list *later = &ready;
    if (!list_empty(&ready) && process->virtual_ns < queued(ready.prev)->virtual_ns)
        for (later = ready.next; queued(later)->virtual_ns <= process->virtual_ns;)
            later = later->next;
    list_insert_before(later, &process->queue_link);
    process->state = PROCESS_READY;
}

/* The IDE disk keeps its own time, so a wait for it cannot be skipped. */
static void idle(void)
{
    if (kernel_settings.idle == IDLE_SKIP && !disk.serving) {
        timer_skip_to_alarm();
        cpu_take_pending_interrupts();
    } else {
        cpu_wait_for_interrupt();
    }
}

/* Runs others, or idles, until the process that calls this is chosen again. */
static void switch_away(void)
{
    if (list_empty(&ready)) {
        while (list_empty(&ready))
            idle();
        sched_account();
    }
    struct process *previous = current;
    current = queued(ready.next);
    list_remove(&current->queue_link);
    current->state = PROCESS_RUNNING;
    virtual_now = MAX(virtual_now, current->virtual_ns);
    should_yield = false;
    if (current == previous)
        return;
    if (current->space) /* a kernel thread can use anyone's page directory */
        mmu_switch(current->space->directory);
    context_switch(&previous->context, &current->context);
}

static void tick(struct alarm *alarm)
{
    alarm_set(alarm, timer_now() + TICK);
    sched_account();
    vm_tick(is_idle() ? NULL : current->space);
    if (!list_empty(&ready) && current->virtual_ns > queued(ready.next)->virtual_ns + QUANTUM)
        should_yield = true;
}

/* A child starts from its parent's time, or a chain of short lives would never be charged. */
void sched_start(struct process *process)
{
    if (current)
        sched_account();
    process->virtual_ns = current ? current->virtual_ns : virtual_now;
    make_ready(process);
}

void sched_run(void)
{
    static struct alarm ticker = {.ring = tick};
    static struct process boot = {.name = "boot", .state = PROCESS_RUNNING};
    for (unsigned i = 0; i < SLEEP_QUEUES; i++)
        list_init(&sleepers[i]);
    alarm_set(&ticker, timer_now() + TICK);
    current = &boot;
    sched_exit();
}

void sched_exit(void)
{
    sched_account();
    current->state = PROCESS_ZOMBIE;
    switch_away();
    panic("a zombie ran");
}

void sched_yield(void)
{
    sched_account();
    if (!list_empty(&ready))
        current->virtual_ns = MAX(current->virtual_ns, queued(ready.next)->virtual_ns);
    make_ready(current);
    switch_away();
}

void sched_preempt(void)
{
    if (should_yield)
        sched_yield();
}

bool sched_checkpoint(void)
{
    cpu_take_pending_interrupts();
    sched_preempt();
    return !current->killed_by;
}

static struct list *sleep_queue(const void *event)
{
    return &sleepers[(uintptr_t)event / 4 % SLEEP_QUEUES];
}

void sched_sleep(const void *event)
{
    assert(!is_idle());
    sched_account();
    current->state = PROCESS_SLEEPING;
    current->event = event;
    list_push_back(sleep_queue(event), &current->queue_link);
    switch_away();
}

static void time_out(struct alarm *alarm)
{
    sched_wake(CONTAINER_OF(alarm, struct timeout, alarm)->process);
}

static bool wait(const void *event, uint64_t deadline, uint64_t expected_ns)
{
    struct space *space = current->space;
    struct timeout timeout = {{.ring = time_out}, current};
    if (current->killed_by)
        return false;
    if (deadline != FOREVER)
        alarm_set(&timeout.alarm, deadline);
    if (space) {
        progress_made(space);
        load_control_sleep(space, expected_ns);
    }
    sched_sleep(event);
    if (space)
        load_control_wake(space);
    alarm_cancel(&timeout.alarm);
    return !current->killed_by;
}

bool sched_wait(const void *event, uint64_t deadline)
{
    uint64_t now = timer_now();
    uint64_t expected_ns = deadline != FOREVER && deadline > now ? deadline - now : 0;
    return !current->interrupted && wait(event, deadline, expected_ns) && !current->interrupted;
}

bool sched_wait_long(const void *event)
{
    return !current->interrupted && wait(event, FOREVER, FOREVER) && !current->interrupted;
}

bool sched_wait_firmly(const void *event)
{
    return wait(event, FOREVER, 0);
}

void sched_wake(struct process *process)
{
    if (process->state != PROCESS_SLEEPING)
        return;
    list_remove(&process->queue_link);
    /* Kernel threads work for everyone, so they always go first. */
    process->virtual_ns = process->space ? MAX(process->virtual_ns, virtual_now - QUANTUM) : 0;
    make_ready(process);
    should_yield |= process->virtual_ns < current->virtual_ns;
}

static void wake(const void *event, bool all)
{
    list_for_each_safe(process, sleep_queue(event), struct process, queue_link) {
        if (process->event == event) {
            sched_wake(process);
            if (!all)
                return;
        }
    }
}

void sched_wake_one(const void *event)
{
    wake(event, false);
}

void sched_wake_all(const void *event)
{
    wake(event, true);
}
