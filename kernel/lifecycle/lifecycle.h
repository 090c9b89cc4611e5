/* How processes begin and end: fork, exit and wait. */
#pragma once

#include "kernel/process/process.h"

#define INIT_PID 1 /* it adopts orphans */

enum child_memory {
    MEMORY_SHARED, /* with its parent's, until either writes */
    MEMORY_EMPTY
};

/* These return NULL if memory ran out. The process does not run until sched_start. */
struct process *process_create_thread(const char *name, void (*body)(void));
/* A child with an empty space. If `start` returns, it enters user mode. */
struct process *process_create(struct process *parent, const char *name, void (*start)(void));

/* Returns the child, not yet started, or NULL. */
struct process *process_fork(enum child_memory memory);
/* `status` is in the form that wait gives: a signal's number, or an exit code times 256. */
_Noreturn void process_exit(int status);
/* As wait4: returns a child's pid, 0 if none has ended and `options` has WNOHANG, or an error. */
int process_wait(int pid, uint32_t options, int *status, struct usage *usage);

void process_set_program(struct process *process, struct file *program);

/* What a live process has used, brought up to date. */
struct usage process_usage(struct process *process);
