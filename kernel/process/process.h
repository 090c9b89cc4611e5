/* Processes. A kernel thread is a process with no address space. */
#pragma once

#include "arch/x86/context.h"
#include "kernel/files/descriptor.h"
#include "kernel/process/limits.h"
#include "kernel/signals/signal.h"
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
    struct file *program; /* NULL in a kernel thread or a zombie */
    struct {
        char words[80]; /* the start of its arguments, laid end to end */
        uint32_t size;
    } command;
    struct process *parent;
    struct list children, sibling_link;

    enum process_state state;
    unsigned cpu;           /* the processor on which it runs, or ran last */
    struct list queue_link; /* READY or SLEEPING: in the queue for that */
    const void *event;      /* SLEEPING: what for */
    uint64_t virtual_ns;    /* its place in the scheduler's order */
    uint64_t cpu_ns, started_ns;

    bool interrupted; /* it has been killed, or a signal's handler is due */
    int killed_by;    /* if not 0, a signal of which it dies on its way back to user mode */
    struct signals signals;
    struct interval_timer *timers; /* NULL until it sets one */

    int status;   /* ZOMBIE: for wait */
    char *missed; /* see missing.h */
    struct usage final_usage, children_usage;

    struct space *space;
    struct process *lender, *borrower; /* of that space: see vfork.h */
    vaddr_t pid_address;               /* where a new child stores its pid, or 0 */
    struct descriptors descriptors;
    struct limits limits;
    void *kernel_stack;
    struct context context;
};

extern struct list all_processes;
extern unsigned process_count;

/* A kernel stack on which the thread will begin in `body`. False if memory ran out. */
bool process_give_stack(struct process *process, void (*body)(void));

/* These return NULL if memory ran out. The process does not run until sched_start. */
struct process *process_create_thread(const char *name, void (*body)(void));
/* A child of the running process, with an empty space. If `start` returns, it enters user mode. */
struct process *process_create(const char *name, void (*start)(void));
/* The same for a child of init. */
struct process *process_create_orphan(const char *name, void (*start)(void));

/* Returns the child, not yet started, or NULL. Without `with_memory`, its space is empty. */
struct process *process_fork(bool with_memory);
/* `status` is in the form that wait gives: a signal's number, or an exit code times 256. */
_Noreturn void process_exit(int status);
/* As wait4: returns a child's pid, 0 if none has ended and `block` is false, or an error. */
int process_wait(int pid, bool block, int *status, struct usage *usage);

struct process *process_find(int pid);
/* Whether `process` is among those that `pid` names, in the manner of kill and wait. */
bool process_is_named(const struct process *process, int pid);

void process_set_program(struct process *process, struct file *program);
/* One of the states of struct process_info. */
const char *process_state_name(const struct process *process);
struct usage process_usage(struct process *process);
