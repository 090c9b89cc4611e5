#include "arch/x86/shootdown.h"

#include "arch/x86/apic.h"
#include "arch/x86/hooks.h"
#include "arch/x86/pte.h"
#include "arch/x86/timer.h"

#define MOST_NOTED 32 /* beyond this, emptying the whole TLB is cheaper */

/* What each processor has yet to drop from its TLB. */
static struct stale {
    vaddr_t addresses[MOST_NOTED];
    unsigned count;
    bool everything;
    _Atomic bool awaited; /* the sender waits for this to become false */
} stale[MAX_CPUS];

static void note(struct stale *list, vaddr_t address)
{
    if (list->count < MOST_NOTED)
        list->addresses[list->count++] = address;
    else
        list->everything = true;
}

static void interrupt_and_wait(unsigned cpu, vaddr_t address)
{
    uint64_t start = timer_now();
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
}
