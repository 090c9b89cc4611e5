/*
 * Several processors, and the one lock that lets one of them at a time into the kernel.
 *
 * A processor takes the lock when it traps, and gives it up when it returns to user mode or has
 * nothing to do. Programs therefore run side by side, but the kernel's code can be written as if
 * there were one processor. All that it must remember is that the others' MMUs go on working: see
 * shootdown.h.
 *
 * The lock serves processors in the order in which they asked. One that waits for it halts with
 * interrupts on, and so it still answers the holder.
 */
#pragma once

#include "lib/base.h"

#define MAX_CPUS 8

struct trap_frame;

/* kernel/options/option_table.c explains these. */
struct smp_settings {
    uint32_t cpus, turn_us, shootdown, batch;
};

extern struct smp_settings smp_settings;

/* The processors that have started. With only one there is no lock. */
extern unsigned cpu_count;
/* The processor that holds the lock, which is the one that reads this. They count from 0. */
extern unsigned this_cpu;

/* Starts as many as the settings ask for, if there are so many. Each calls hook_cpu_started. */
void smp_start(void);

/* Does nothing if the calling processor has the lock already. */
void kernel_lock(void);
void kernel_unlock(void);
/* Lets the processors that wait for the lock have it first. */
void kernel_lock_offer(void);
/* Whether a processor has asked for the lock. It then runs no program until it has had it. */
bool kernel_lock_is_wanted_by(unsigned cpu);

/* Brings a processor into the kernel soon, wherever it is. */
void smp_call(unsigned cpu);
/* Halts, without the lock, until a device interrupts or another processor calls. */
void smp_idle(void);
/* The start of every trap. False if that was all, and the processor has not taken the lock. */
bool smp_enter(const struct trap_frame *trap);
