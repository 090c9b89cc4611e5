#include "kernel/process/process.h"

#include "arch/x86/hooks.h"
#include "arch/x86/timer.h"
#include "kernel/files/store.h"
#include "kernel/process/missing.h"
#include "kernel/process/sleep.h"
#include "kernel/process/user.h"
#include "kernel/process/vfork.h"
#include "kernel/signals/interval_timer.h"
#include "lib/format.h"
#include "lib/linux.h"
#include "mm/calls/fork.h"
#include "mm/calls/peak.h"
#include "mm/load_control/load_control.h"
#include "mm/support/heap.h"
#include "mm/vm.h"

#define KERNEL_STACK_SIZE (2 * PAGE_SIZE)
#define INIT_PID          1
#define MAX_PID           32767

struct list all_processes = LIST_INIT(all_processes);
unsigned process_count;

struct process *process_find(int pid)
{
    list_for_each(process, &all_processes, struct process, link)
        if (process->pid == pid)
            return process;
    return NULL;
}

static int unused_pid(void)
{
    static int last;
    static bool wrapped;
    do {
        wrapped |= last == MAX_PID;
        last = last % MAX_PID + 1;
    } while (wrapped && process_find(last));
    return last;
}

bool process_give_stack(struct process *process, void (*body)(void))
{
    char *stack = process->kernel_stack = heap_alloc(KERNEL_STACK_SIZE);
    if (stack)
        context_create(&process->context, stack + KERNEL_STACK_SIZE, body);
    return stack != NULL;
}

struct process *process_create_thread(const char *name, void (*body)(void))
{
    if (process_count == MAX_PROCESSES)
        return NULL;
    struct process *process = heap_alloc_zeroed(sizeof *process);
    if (!process || !process_give_stack(process, body)) {
        heap_free(process);
        return NULL;
    }
    process->pid = process->group = unused_pid();
    format(process->name, sizeof process->name, "%s", name);
    process->started_ns = timer_now();
    process->limits = limits_at_boot();
    list_init(&process->children);
    list_init(&process->sibling_link);
    list_push_back(&all_processes, &process->link);
    process_count++;
    return process;
}

static void destroy(struct process *process)
{
    list_remove(&process->link);
    list_remove(&process->sibling_link);
    process_count--;
    heap_free(process->signals.entries);
    heap_free(process->kernel_stack);
    heap_free(process);
}

static void adopt(struct process *parent, struct process *child)
{
    list_remove(&child->sibling_link);
    list_push_back(&parent->children, &child->sibling_link);
    child->parent = parent;
}

static inline struct process *create_child(struct process *parent, const char *name,
                                           void (*start)(void))
{
    struct process *process = process_create_thread(name, start);
    if (!process)
        return NULL;
    process->space = vm_create_space(process->pid, process->name);
    if (!process->space) {
        destroy(process);
        return NULL;
    }
    adopt(parent, process);
    return process;
}

struct process *process_create(const char *name, void (*start)(void))
{
    return create_child(current_process(), name, start);
}

struct process *process_create_orphan(const char *name, void (*start)(void))
{
    return create_child(process_find(INIT_PID), name, start);
}

static void start_child(void)
{
    struct process *self = current_process();
    if (self->pid_address)
        copy_to_user(self->pid_address, &self->pid, sizeof self->pid);
    hook_return_to_user();
}

struct process *process_fork(bool with_memory)
{
    struct process *parent = current_process();
    struct process *child = process_create(parent->name, start_child);
    if (!child)
        return NULL;
    if (!signal_fork(child, parent) || (with_memory && !fork_space(child->space, parent->space))) {
        vm_destroy_space(child->space);
        destroy(child);
        return NULL;
    }
    child->group = parent->group;
    process_set_program(child, parent->program);
    child->command = parent->command;
    child->limits = parent->limits;
    descriptors_copy(&child->descriptors, &parent->descriptors);
    context_copy_user(&child->context, &parent->context);
    child->context.trap->eax = 0;
    return child;
}

const char *process_state_name(const struct process *process)
{
    const struct space *space = process->space;
    if (process->state == PROCESS_ZOMBIE)
        return "zombie";
    if (space && space->suspended)
        return "suspended";
    if (process->state == PROCESS_SLEEPING)
        return space && !space->load->asleep && !process->borrower ? "paging" : "sleeping";
    return process->state == PROCESS_RUNNING ? "running" : "ready";
}

void process_set_program(struct process *process, struct file *program)
{
    if (program)
        file_get(program);
    if (process->program)
        file_put(process->program);
    process->program = program;
}

struct usage process_usage(struct process *process)
{
    const struct space *space = process->space;
    sched_account();
    return (struct usage){process->cpu_ns, space->faults, space->major_faults,
                          space->peak_resident};
}

static void add_usage(struct usage *total, const struct usage *part)
{
    total->cpu_ns += part->cpu_ns;
    total->faults += part->faults;
    total->major_faults += part->major_faults;
    total->peak_resident = MAX(total->peak_resident, part->peak_resident);
}

static void tell_parent(struct process *self)
{
    int signal = self->status & 0x7f;
    signal_send(self->parent,
                &(struct linux_siginfo){SIGCHLD, .code = signal ? CLD_KILLED : CLD_EXITED,
                                        .sender = self->pid,
                                        .status = signal ? signal : self->status >> 8});
    sched_wake_all(self->parent);
}

void process_exit(int status)
{
    struct process *self = current_process(), *init = process_find(INIT_PID);
    self->status = status;
    missing_report(self, status);
    interval_timers_destroy(self);
    vfork_give_back();
    peak_update(self->space);
    self->final_usage = process_usage(self);
    add_usage(&self->final_usage, &self->children_usage);

    struct space *space = self->space;
    self->space = NULL;
    vm_destroy_space(space);
    descriptors_close_all(false);
    process_set_program(self, NULL);

    tell_parent(self);
    if (signal_disowns_children(self->parent))
        adopt(init, self);
    if (!list_empty(&self->children) || self->parent == init)
        sched_wake_all(init);
    list_for_each_safe(child, &self->children, struct process, sibling_link)
        adopt(init, child);
    sched_exit();
}

bool process_is_named(const struct process *process, int pid)
{
    if (pid == 0)
        return process->group == current_process()->group;
    return pid == -1 || process->pid == pid || -process->group == pid;
}

int process_wait(int pid, bool block, int *status, struct usage *usage)
{
    struct process *self = current_process();
    for (bool undisturbed = true;; undisturbed = sched_wait_long(self)) {
        bool any = false;
        list_for_each(child, &self->children, struct process, sibling_link) {
            if (!process_is_named(child, pid))
                continue;
            any = true;
            if (child->state == PROCESS_ZOMBIE) {
                int found = child->pid;
                *status = child->status;
                *usage = child->final_usage;
                add_usage(&self->children_usage, usage);
                destroy(child);
                return found;
            }
        }
        if (!any)
            return -ECHILD;
        if (!block)
            return 0;
        if (!undisturbed) /* only now, or a child's own SIGCHLD would hide its end */
            return -EINTR;
    }
}
