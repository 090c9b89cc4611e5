/* Starting the other processors. Their first instructions are in smp_entry.asm. */
#include "arch/x86/apic.h"
#include "arch/x86/context.h"
#include "arch/x86/hooks.h"
#include "arch/x86/mmu.h"
#include "arch/x86/segments.h"
#include "arch/x86/smp.h"
#include "arch/x86/timer.h"
#include "lib/string.h"

#define START_PAGE 0x7000 /* smp_entry.asm knows it too. Boot loaders leave nothing there */
#define WAIT_NS    (10 * NS_PER_MS)
#define MOST_WAITS 500

extern const char other_entry[], other_entry_end[];
_Noreturn void other_main(unsigned cpu);

static _Atomic unsigned started = 1;

void other_main(unsigned cpu)
{
    segments_init(cpu);
    trap_init_cpu();
    apic_init(cpu);
    started++;
    kernel_lock();
    context_init_cpu();
    hook_cpu_started();
}

static void do_nothing(struct alarm *alarm)
{
}

static void wait_a_while(void)
{
    struct alarm alarm = {.ring = do_nothing};
    alarm_set(&alarm, timer_now() + WAIT_NS);
    while (alarm.pending)
        cpu_wait_for_interrupt();
}

void smp_start(void)
{
    if (smp_settings.cpus == 1 || !apic_exists())
        return;
    memcpy(direct_pointer(START_PAGE), other_entry, (size_t)(other_entry_end - other_entry));
    mmu_map_low_memory(true);
    apic_init(0);
    cpu_count = smp_settings.cpus;
    apic_start_others(START_PAGE, wait_a_while);
    for (unsigned waits = 0; started < cpu_count && waits < MOST_WAITS; waits++)
        wait_a_while();
    cpu_count = started;
    mmu_map_low_memory(false);
}
