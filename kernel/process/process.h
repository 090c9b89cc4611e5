/* Processes. A kernel thread is a process with no address space. */
#pragma once

#include "arch/x86/context.h"
#include "kernel/files/descriptor.h"
#include "mm/structures/space.h"

#define MAX_PROCESSES 1024

enum process_state {
    PROCESS_READY,
    PROCESS_RUNNING,
    PROCESS_SLEEPING,
    PROCESS_ZOMBIE
};

/* What getrusage reports. */
struct usage {
    uint64_t cpu_ns;
    uint32_t faults, major_faults, peak_resident;
};

struct process {
    struct list link; /* in all_processes */
    int pid, group;
    char name[16];
    struct process *parent;
    struct list children, sibling_link;

    enum process_state state;
    struct list queue_link; /* READY or SLEEPING: in the queue for that */
    const void *event;      /* SLEEPING: what for */
    uint64_t virtual_ns;    /* its place in the scheduler's order */
    uint64_t cpu_ns;

    int signal; /* if not 0, it has been killed, and exits on its way back to user mode */
    int status; /* ZOMBIE: for wait */
    struct usage final_usage, children_usage;

    struct space *space;
    struct descriptors descriptors;
    void *kernel_stack;
    struct context context;
};

extern struct list all_processes;

/* These return NULL if memory ran out. The process does not run until sched_start. */
struct process *process_create_thread(const char *name, void (*body)(void));
/* A child of the running process, with an empty space. If `start` returns, it enters user mode. */
struct process *process_create(const char *name, void (*start)(void));

/* Returns the child, not yet started, or NULL. */
struct process *process_fork(void);
/* `status` is in the form that wait gives: a signal's number, or an exit code times 256. */
_Noreturn void process_exit(int status);
/* As wait4: returns a child's pid, 0 if none has ended and `block` is false, or an error. */
int process_wait(int pid, bool block, int *status, struct usage *usage);

struct process *process_find(int pid);
/* Every signal that is not ignored by default is fatal: there are no handlers. */
void process_kill(struct process *process, int signal);
/* `pid` is as for kill(2). Returns 0 or an error. */
int process_signal(int pid, int signal);

struct usage process_usage(struct process *process);
