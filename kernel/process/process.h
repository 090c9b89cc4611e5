/* Processes. A kernel thread is a process with no address space. */
#pragma once

#include "arch/x86/context.h"
#include "lib/bitmap.h"
#include "mm/vm.h"

#define MAX_PROCESSES     1024
#define MAX_DESCRIPTORS   256
#define KERNEL_STACK_SIZE (2 * PAGE_SIZE)
#define EVERY_CPU         ((1u << MAX_CPUS) - 1)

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

/* A process's part in signals. All zeros is every action at its default. */
struct signals {
    uint64_t pending, blocked;
    uint64_t blocked_before; /* while `in_sigsuspend`: the mask to go back to */
    bool in_sigsuspend;
    uint32_t resumed; /* the fingerprint of the instruction to which a handler returned last */
    bool overran;     /* it has just returned, and another is due already */
    vaddr_t stack;    /* the alternate stack for handlers, if `stack_size` is not 0 */
    size_t stack_size;
    struct signal_entry *entries; /* one for each signal, made when they are first needed */
};

struct descriptors {
    struct stream *streams[MAX_DESCRIPTORS];
    uint32_t close_on_exec[BITMAP_WORDS(MAX_DESCRIPTORS)];
};

struct limit {
    uint32_t soft, hard;
};

struct limits {
    struct limit core, descriptors, locked_bytes, mapped_bytes;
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
    struct process *guardian; /* these two are for lifecycle/out_of_memory.h */
    uint32_t family_holdings;

    enum process_state state;
    unsigned cpu;           /* the processor on which it runs, or ran last */
    uint32_t allowed_cpus;  /* a bit for each on which it may run */
    bool waits_by_wish;     /* SLEEPING: the program asked for that */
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
    uint32_t record_locks; /* that it holds */
    struct limits limits;
    uint32_t umask; /* is only remembered, since files have no modes */
    void *kernel_stack;
    struct context context;
};

extern struct list all_processes;
extern unsigned process_count;

/* The process on the processor that is in the kernel. NULL until sched_init. */
static inline struct process *current_process(void)
{
    extern struct process *current;
    return current;
}

/* A kernel stack on which the thread will begin in `body`. False if memory ran out. */
bool process_give_stack(struct process *process, void (*body)(void));

struct process *process_find(int pid);
/* Whether `process` is among those that `pid` names, in the manner of kill and wait. */
bool process_is_named(const struct process *process, int pid);

/* One of the states of struct process_info. */
const char *process_state_name(const struct process *process);
