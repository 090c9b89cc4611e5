/*
 * The scheduler, and sleeping. There is one processor and the kernel is not preempted: a process
 * gives up the processor only on its way back to user mode, or in a function here.
 */
#pragma once

#include "kernel/process/process.h"

#define FOREVER UINT64_MAX

/* NULL until the first thread runs. */
static inline struct process *current_process(void)
{
    extern struct process *current; /* with several processors, each would have its own */
    return current;
}

/* Makes a new process ready. */
void sched_start(struct process *process);
/* Leaves the boot stack for the first ready thread. */
_Noreturn void sched_run(void);
_Noreturn void sched_exit(void);

void sched_yield(void);
/* Yields if the process has had its share, or one that is owed more has woken. */
void sched_preempt(void);
/*
 * Comes between the steps of a system call that a program can make as long as it likes, and lets
 * interrupts and other processes in. May sleep. False if the process has been killed.
 */
bool sched_checkpoint(void);
/* Brings the running process's CPU time up to date. */
void sched_account(void);

/* Sleeps until `event` is woken, or a signal comes. Callers test their condition again. */
void sched_sleep(const void *event);
/*
 * The same for a wait that the program asked for, which load control must hear of. It also ends
 * at `deadline`. False if the process has been killed, or a signal's handler is due.
 */
bool sched_wait(const void *event, uint64_t deadline);
/* As sched_wait, for something that is expected to take long. */
bool sched_wait_long(const void *event);
/* As sched_wait, except that a handler has to wait too. False only if the process is killed. */
bool sched_wait_firmly(const void *event);

void sched_wake(struct process *process);
void sched_wake_one(const void *event);
void sched_wake_all(const void *event);
