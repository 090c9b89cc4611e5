#include "kernel/signals/interval_timer.h"

#include "arch/x86/timer.h"
#include "kernel/process/sched.h"
#include "kernel/signals/signal.h"
#include "mm/support/heap.h"

/* A timer that rang more often than this would leave no time for anything else. */
#define SHORTEST_WAIT (100 * NS_PER_US)

struct interval_timer {
    struct alarm alarm;
    struct process *process;
    int which;
    uint64_t due, interval; /* by its own clock */
};

static uint64_t clock_of(const struct interval_timer *timer)
{
    return timer->which == ITIMER_REAL ? timer_now() : sched_cpu_ns(timer->process);
}

/* CPU time passes no faster than real time, so an alarm is early if anything, and is set again. */
static void ring(struct alarm *alarm)
{
    static const int signals[] = {SIGALRM, SIGVTALRM, SIGPROF};
    struct interval_timer *timer = CONTAINER_OF(alarm, struct interval_timer, alarm);
    uint64_t now = clock_of(timer);
    if (now >= timer->due) {
        signal_send(timer->process,
                    &(struct linux_siginfo){signals[timer->which], .code = SI_KERNEL});
        if (!timer->interval)
            return;
        timer->due += ROUND_UP(now + 1 - timer->due, timer->interval);
    }
    alarm_set(alarm, timer_now() + MAX(timer->due - now, SHORTEST_WAIT));
}

struct timer_setting interval_timer_get(int which)
{
    const struct interval_timer *timers = current_process()->timers;
    if (!timers || !timers[which].alarm.pending)
        return (struct timer_setting){0};
    int64_t left = (int64_t)(timers[which].due - clock_of(&timers[which]));
    return (struct timer_setting){timers[which].interval, MAX(left, (int64_t)NS_PER_US)};
}

bool interval_timer_set(int which, struct timer_setting setting)
{
    struct process *self = current_process();
    if (!self->timers && !(self->timers = heap_alloc_zeroed(ITIMER_COUNT * sizeof *self->timers)))
        return false;
    struct interval_timer *timer = &self->timers[which];
    alarm_cancel(&timer->alarm);
    *timer = (struct interval_timer){{.ring = ring}, self, which, .interval = setting.interval};
    timer->due = clock_of(timer) + setting.left;
    if (setting.left)
        alarm_set(&timer->alarm, timer_now() + setting.left);
    return true;
}

void interval_timers_destroy(struct process *process)
{
    for (int which = 0; process->timers && which < ITIMER_COUNT; which++)
        alarm_cancel(&process->timers[which].alarm);
    heap_free(process->timers);
}
