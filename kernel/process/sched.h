/*
 * The scheduler. The kernel is not preempted: a process gives up its processor, or
 * lets another processor into the kernel, only on its way back to user mode or in a function here
 * or in sleep.h.
 */
#pragma once

#include "kernel/process/process.h"

/* The process that a processor runs, and how long it has had none. */
struct process *sched_process_on(unsigned cpu);
uint64_t sched_idle_ns(unsigned cpu);

/* Gives each of so many processors its idle thread. False if memory ran out. */
bool sched_init(unsigned cpus);
/* Makes a new process ready. */
void sched_start(struct process *process);
/* Each processor calls this once, to leave its boot stack for a thread. */
_Noreturn void sched_run(void);
/* Another processor than before may be in the kernel now. */
void sched_enter(void);
_Noreturn void sched_exit(void);

void sched_yield(void);
/* Yields if the process has had its share, or one that is owed more has woken. */
void sched_preempt(void);
/*
 * Comes between the steps of a system call that a program can make as long as it likes, and lets
 * interrupts and other processes in. May sleep. False if the process has been killed.
 */
bool sched_checkpoint(void);
/* Brings the running processes' CPU time up to date. */
void sched_account(void);
/* The same, and returns one process's. */
uint64_t sched_cpu_ns(const struct process *process);
/* Confines a process to some of the processors. It moves if need be, so this may sleep. */
void sched_confine(struct process *process, uint32_t cpus);

/* For sleep.c. The first returns when the process has been unblocked, and chosen again. */
void sched_block(void);
void sched_unblock(struct process *process);
