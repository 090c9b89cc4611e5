#include "kernel/lifecycle/out_of_memory.h"

#include "kernel/console.h"
#include "kernel/files/descriptor.h"
#include "kernel/process/sleep.h"
#include "kernel/signals/signal.h"
#include "mm/observers/inspect.h"

#define PROCESS_BYTES (sizeof(struct process) + KERNEL_STACK_SIZE)

static struct process *doomed; /* the latest victim, until it has given back its memory */
static unsigned exits_under_way;

/* inspect_weigh must have come first. A zombie is held by the parent that has not waited for it. */
static uint32_t holdings(const struct process *process, enum shortage shortage)
{
    uint32_t bytes = process->space->holdings;
    if (shortage == SHORT_OF_PAGES)
        return bytes;
    list_for_each(child, &process->children, struct process, sibling_link)
        bytes += child->state == PROCESS_ZOMBIE ? PROCESS_BYTES : 0;
    return bytes + PROCESS_BYTES + signal_bytes(process) + descriptors_bytes(process);
}

static void weigh_families(enum shortage shortage)
{
    inspect_weigh(shortage);
    list_for_each(process, &all_processes, struct process, link)
        process->family_holdings = 0;
    list_for_each(process, &all_processes, struct process, link) {
        uint32_t bytes = process->space ? holdings(process, shortage) : 0;
        for (struct process *member = process; member; member = member->guardian)
            member->family_holdings += bytes;
    }
}

/* Of equals, the youngest. With NULL for a guardian, it chooses among those that have none. */
static struct process *heaviest_under(const struct process *guardian)
{
    struct process *heaviest = NULL;
    list_for_each(process, &all_processes, struct process, link)
        if (process->space && process->guardian == guardian &&
            (!heaviest || process->family_holdings >= heaviest->family_holdings))
            heaviest = process;
    return heaviest;
}

static struct process *choose_victim(enum shortage shortage)
{
    weigh_families(shortage);
    struct process *victim = heaviest_under(NULL), *child;
    while (holdings(victim, shortage) <= victim->family_holdings / 2 &&
           (child = heaviest_under(victim)))
        victim = child;
    return victim;
}

static void kill_one(enum shortage shortage)
{
    struct process *victim = choose_victim(shortage);
    console_log("%s (pid %d) killed: %s, and it is of the family that holds the most\n",
                victim->name, victim->pid,
                shortage == SHORT_OF_PAGES ? "out of memory and swap"
                                           : "the kernel is out of memory");
    vm_stats.oom_kills++;
    /* After vfork, a space would just go back to the process that lent it. So they all go. */
    for (doomed = victim; doomed->borrower;)
        doomed = doomed->borrower;
    for (victim = doomed; victim; victim = victim->lender)
        signal_kill(victim, SIGKILL);
}

/* Kills a process, unless one is dying already, and sleeps until one has gone. */
void hook_out_of_memory(enum shortage shortage)
{
    const struct process *self = current_process();
    if (!self->killed_by && !doomed && !exits_under_way)
        kill_one(shortage);
    if (!self->killed_by)
        sched_sleep(&all_processes);
}

static void leave_family(struct process *process)
{
    struct process *heir = NULL;
    list_for_each(other, &all_processes, struct process, link) {
        if (other->guardian != process)
            continue;
        other->guardian = heir ? heir : process->guardian;
        heir = heir ? heir : other;
    }
    process->guardian = NULL;
}

void out_of_memory_free_space(struct process *process)
{
    struct space *space = process->space;
    process->space = NULL;
    leave_family(process);
    exits_under_way++;
    vm_destroy_space(space);
    exits_under_way--;
    if (process == doomed)
        doomed = NULL;
    sched_wake_all(&all_processes);
}
