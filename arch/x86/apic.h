/*
 * The local APIC. Each processor has one, through which it interrupts the others (Intel SDM volume
 * 3, chapter 11). With one processor it is never touched.
 */
#pragma once

#include "arch/x86/layout.h"

bool apic_exists(void);
/* Turns on the calling processor's. Devices' interrupts go to processor 0 alone. */
void apic_init(unsigned cpu);
/* Starts all the other processors in real mode, at this page below 1 MiB. */
void apic_start_others(paddr_t page, void (*wait_a_while)(void));

/* Raises VECTOR_CALL on that processor. */
void apic_interrupt(unsigned cpu);
/* Raises VECTOR_TURN on the calling processor, once, after so long. */
void apic_set_timer(uint32_t microseconds);
void apic_end_interrupt(void);
