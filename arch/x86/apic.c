#include "arch/x86/apic.h"

#include "arch/x86/cpu.h"
#include "arch/x86/mmu.h"
#include "arch/x86/smp.h"
#include "arch/x86/trap.h"

#define APIC_ADDRESS   0xfee00000 /* at which each processor finds its own */
#define CPUID_HAS_APIC (1 << 9)
#define COUNTS_PER_US  1000 /* in QEMU, which alone needs the timer */

#define ENABLED        0x00100
#define FROM_THE_8259  0x00700
#define MASKED         0x10000
#define UNDIVIDED      0x0000b
#define SEND_PLAIN     0x04000
#define SEND_INIT      0x04500
#define SEND_STARTUP   0x04600
#define SEND_UNDER_WAY 0x01000
#define TO_ALL_OTHERS  0xc0000

enum apic_register {
    APIC_ID = 0x20,
    APIC_END_OF_INTERRUPT = 0xb0,
    APIC_SPURIOUS = 0xf0,
    APIC_COMMAND = 0x300,
    APIC_DESTINATION = 0x310,
    APIC_TIMER = 0x320,
    APIC_FIRST_LINE = 0x350,
    APIC_TIMER_COUNT = 0x380,
    APIC_TIMER_DIVISOR = 0x3e0,
};

static uint32_t apic_ids[MAX_CPUS];

static volatile uint32_t *apic(enum apic_register offset)
{
    return (volatile uint32_t *)(DEVICE_PAGE + offset);
}

bool apic_exists(void)
{
    return cpu_identify(1).edx & CPUID_HAS_APIC;
}

void apic_init(unsigned cpu)
{
    if (cpu == 0)
        mmu_map_device(APIC_ADDRESS);
    apic_ids[cpu] = *apic(APIC_ID);
    *apic(APIC_SPURIOUS) = ENABLED | VECTOR_SPURIOUS;
    *apic(APIC_FIRST_LINE) = cpu == 0 ? FROM_THE_8259 : MASKED;
    *apic(APIC_TIMER_DIVISOR) = UNDIVIDED;
    *apic(APIC_TIMER) = VECTOR_TURN;
}

static void send(uint32_t command)
{
    *apic(APIC_COMMAND) = command;
    while (*apic(APIC_COMMAND) & SEND_UNDER_WAY)
        cpu_pause();
}

/* Intel SDM volume 3, section 9.4.4. A processor that has started ignores the second startup. */
void apic_start_others(paddr_t page, void (*wait_a_while)(void))
{
    send(TO_ALL_OTHERS | SEND_INIT);
    for (int i = 0; i < 2; i++) {
        wait_a_while();
        send(TO_ALL_OTHERS | SEND_STARTUP | page / PAGE_SIZE);
    }
}

void apic_interrupt(unsigned cpu)
{
    *apic(APIC_DESTINATION) = apic_ids[cpu];
    send(SEND_PLAIN | VECTOR_CALL);
}

void apic_set_timer(uint32_t microseconds)
{
    *apic(APIC_TIMER_COUNT) = microseconds * COUNTS_PER_US;
}

void apic_end_interrupt(void)
{
    *apic(APIC_END_OF_INTERRUPT) = 0;
}
