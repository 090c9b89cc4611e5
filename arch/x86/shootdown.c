#include "arch/x86/shootdown.h"

#include "arch/x86/apic.h"
#include "arch/x86/hooks.h"
#include "arch/x86/pte.h"
#include "arch/x86/timer.h"

#define MOST_NOTED    32 /* beyond this, emptying the whole TLB is cheaper */
#define LONGEST_CHASE (2 * NS_PER_MS)

/* What each processor has yet to drop from its TLB. */
static struct stale {
    vaddr_t addresses[MOST_NOTED];
    unsigned count;
    bool everything;
    _Atomic bool awaited; /* the sender waits for this to become false */
    uint64_t first_sent;  /* the time of its first shootdown since it last had the lock, or 0 */
} stale[MAX_CPUS];

static void note(struct stale *list, vaddr_t address)
{
    if (list->count < MOST_NOTED)
        list->addresses[list->count++] = address;
    else
        list->everything = true;
}

/*
 * Without batching, a program can set its accessed bits as fast as a hand clears them, and the hand
 * would never find a victim. So after a while its processor must wait for the lock all the same.
 */
static void end_long_chase(unsigned cpu, uint64_t now)
{
    if (!stale[cpu].first_sent)
        stale[cpu].first_sent = now;
    else if (now - stale[cpu].first_sent > LONGEST_CHASE)
        smp_call(cpu);
}

static void interrupt_and_wait(unsigned cpu, vaddr_t address)
{
    uint64_t start = timer_now();
    end_long_chase(cpu, start);
    stale[cpu].awaited = true;
    apic_interrupt(cpu);
    while (stale[cpu].awaited)
        cpu_pause();
    hook_shootdown(cpu, address, start);
}

void shootdown(struct page_directory *directory, vaddr_t address)
{
    for (unsigned cpu = 0; cpu < cpu_count; cpu++) {
        if (loaded_directories[cpu] != directory || !smp_settings.shootdown)
            continue;
        note(&stale[cpu], address);
        if (!smp_settings.batch || !kernel_lock_is_wanted_by(cpu))
            interrupt_and_wait(cpu, address);
    }
}

void shootdown_kernel_half(void)
{
    for (unsigned cpu = 0; cpu < cpu_count; cpu++)
        if (cpu != this_cpu)
            stale[cpu].everything = true;
}

static void drop(struct stale *list)
{
    if (list->everything)
        flush_tlb();
    else
        for (unsigned i = 0; i < list->count; i++)
            invlpg(list->addresses[i]);
    list->count = 0;
    list->everything = false;
}

bool shootdown_is_awaited(unsigned cpu)
{
    return stale[cpu].awaited;
}

void shootdown_answer(unsigned cpu)
{
    drop(&stale[cpu]);
    stale[cpu].awaited = false;
}

void shootdown_catch_up(void)
{
    drop(&stale[this_cpu]);
    stale[this_cpu].first_sent = 0;
}
