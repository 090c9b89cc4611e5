#include "kernel/lifecycle/vfork.h"

#include "kernel/process/sleep.h"

static void trade_spaces(struct process *running, struct process *other)
{
    vm_trade_spaces(running->space, other->space);
    SWAP(running->space, other->space);
    mmu_switch(running->space->directory);
}

void vfork_lend(struct process *child)
{
    struct process *self = current_process();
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
