/* Sleeping until an event, which is any address that the sleeper and the waker agree on. */
#pragma once

#include "kernel/process/sched.h"

#define FOREVER UINT64_MAX

void sleep_init(void);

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

/* If it is running on another processor, this brings it into the kernel. */
void sched_wake(struct process *process);
void sched_wake_one(const void *event);
void sched_wake_all(const void *event);
