#include "arch/x86/smp.h"

#include "arch/x86/apic.h"
#include "arch/x86/cpu.h"
#include "arch/x86/hooks.h"
#include "arch/x86/segments.h"
#include "arch/x86/shootdown.h"
#include "arch/x86/trap.h"

struct smp_settings smp_settings;
unsigned cpu_count = 1, this_cpu;

/* As at a shop's counter: each processor draws a number, and waits until that is served. */
static _Atomic unsigned next_ticket = 1, now_serving;

static struct {
    _Atomic unsigned ticket;
    _Atomic bool has_ticket;
    _Atomic bool called; /* by smp_call, since it last had the lock */
    bool turn_is_timed;
} cpus[MAX_CPUS] = {{.has_ticket = true}};

static void draw_ticket(unsigned cpu)
{
    if (cpus[cpu].has_ticket)
        return;
    cpus[cpu].ticket = next_ticket++;
    cpus[cpu].has_ticket = true;
}

/*
 * On QEMU's instruction clock the processors take turns, and a turn lasts until a halt, a pause or
 * the end of a timer. Without a timer of its own, a program that only computes would keep the turn.
 * In parallel the timer is needed too: QEMU can overlook a device's interrupt that comes together
 * with one from another processor, until something else interrupts the program.
 */
static void time_turn(unsigned cpu)
{
    if (cpus[cpu].turn_is_timed)
        return;
    cpus[cpu].turn_is_timed = true;
    apic_set_timer(smp_settings.turn_us);
}

static void end_turn(unsigned cpu, bool was_in_program)
{
    cpus[cpu].turn_is_timed = false;
    if (was_in_program) {
        cpu_pause();
        time_turn(cpu);
    }
}

void kernel_lock(void)
{
    unsigned cpu = segments_cpu();
    draw_ticket(cpu);
    while (cpus[cpu].ticket != now_serving)
        cpu_wait_for_interrupt();
    this_cpu = cpu;
    cpus[cpu].called = false;
    shootdown_catch_up();
    hook_cpu_entered();
}

void kernel_unlock(void)
{
    if (cpu_count == 1)
        return;
    time_turn(this_cpu);
    cpus[this_cpu].has_ticket = false;
    unsigned next = ++now_serving;
    for (unsigned cpu = 0; cpu < cpu_count; cpu++)
        if (cpus[cpu].has_ticket && cpus[cpu].ticket == next)
            apic_interrupt(cpu);
}

void kernel_lock_offer(void)
{
    if (next_ticket == now_serving + 1)
        return;
    kernel_unlock();
    kernel_lock();
}

bool kernel_lock_is_wanted_by(unsigned cpu)
{
    return cpus[cpu].has_ticket;
}

void smp_call(unsigned cpu)
{
    if (cpus[cpu].has_ticket || cpus[cpu].called)
        return;
    cpus[cpu].called = true;
    apic_interrupt(cpu);
}

static bool is_needed(unsigned cpu)
{
    return cpus[cpu].called || cpus[cpu].has_ticket;
}

void smp_idle(void)
{
    if (cpu_count == 1) {
        cpu_wait_for_interrupt();
        return;
    }
    unsigned cpu = this_cpu;
    kernel_unlock();
    while (!is_needed(cpu))
        cpu_wait_for_interrupt();
    kernel_lock();
}

/* An interrupt from another processor does not say why it came. That is left in memory. */
static void answer(unsigned cpu)
{
    if (!shootdown_is_awaited(cpu))
        return;
    if (smp_settings.batch)
        draw_ticket(cpu); /* before the answer, on which the sender goes on */
    shootdown_answer(cpu);
}

bool smp_enter(const struct trap_frame *trap)
{
    unsigned cpu = segments_cpu();
    if (trap_is_from_apic(trap)) {
        if (trap->vector != VECTOR_SPURIOUS)
            apic_end_interrupt();
        if (trap->vector == VECTOR_TURN)
            end_turn(cpu, trap_from_user(trap));
        answer(cpu);
        /* Kernel code that is interrupted has the lock already, or will take it itself. */
        if (!trap_from_user(trap) || !is_needed(cpu))
            return false;
    }
    kernel_lock();
    return true;
}
