#include "kernel/process/process.h"

#include "mm/support/heap.h"

struct list all_processes = LIST_INIT(all_processes);
unsigned process_count;
struct process *current;

struct process *process_find(int pid)
{
    list_for_each(process, &all_processes, struct process, link)
        if (process->pid == pid)
            return process;
    return NULL;
}

bool process_give_stack(struct process *process, void (*body)(void))
{
    char *stack = process->kernel_stack = heap_alloc(KERNEL_STACK_SIZE);
    if (stack)
        context_create(&process->context, stack + KERNEL_STACK_SIZE, body);
    return stack != NULL;
}

bool process_is_named(const struct process *process, int pid)
{
    if (pid == 0)
        return process->group == current_process()->group;
    return pid == -1 || process->pid == pid || -process->group == pid;
}

const char *process_state_name(const struct process *process)
{
    const struct space *space = process->space;
    if (process->state == PROCESS_ZOMBIE)
        return "zombie";
    if (space && space->suspended)
        return "suspended";
    if (process->state == PROCESS_SLEEPING)
        return space && !process->waits_by_wish && !process->borrower ? "paging" : "sleeping";
    return process->state == PROCESS_RUNNING ? "running" : "ready";
}
