#include "kernel/process/vfork.h"

#include "kernel/process/sleep.h"
#include "mm/load_control/out_of_memory.h"
#include "mm/replacement/progress.h"

static void take(struct process *process, struct space *space)
{
    process->space = space;
    space->pid = process->pid;
    space->name = process->name;
}

static void trade_spaces(struct process *running, struct process *other)
{
    struct space *given = running->space;
    progress_made(given);
    given->dying = other->space->dying = false; /* a kill was meant for a process, not a space */
    take(running, other->space);
    take(other, given);
    mmu_switch(running->space->directory);
}

void vfork_lend(struct process *child)
{
    struct process *self = current_process();
    child->space->nice = self->space->nice;
    child->space->family->parent = self->space;
    trade_spaces(self, child);
    child->lender = self;
    self->borrower = child;
    sched_start(child);

    /* A parent that is killed leaves its memory to the child, unless that was itself borrowed. */
    while (self->borrower && (!self->killed_by || self->lender))
        sched_sleep(&self->borrower);
    if (self->borrower)
        self->borrower->lender = NULL;
    self->borrower = NULL;
}

void vfork_give_back(void)
{
    struct process *self = current_process(), *lender = self->lender;
    if (!lender)
        return;
    trade_spaces(self, lender);
    self->lender = lender->borrower = NULL;
    sched_wake(lender);
}
