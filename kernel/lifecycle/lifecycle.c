#include "kernel/lifecycle/lifecycle.h"

#include "arch/x86/hooks.h"
#include "arch/x86/timer.h"
#include "kernel/files/descriptor.h"
#include "kernel/files/store.h"
#include "kernel/lifecycle/out_of_memory.h"
#include "kernel/lifecycle/vfork.h"
#include "kernel/process/limits.h"
#include "kernel/process/missing.h"
#include "kernel/process/sleep.h"
#include "kernel/process/user.h"
#include "kernel/signals/interval_timer.h"
#include "kernel/signals/signal.h"
#include "lib/format.h"
#include "mm/calls/memory.h"
#include "mm/observers/inspect.h"
#include "mm/support/heap.h"

#define MAX_PID 32767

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
    process->allowed_cpus = EVERY_CPU;
    process->umask = 022;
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

struct process *process_create(struct process *parent, const char *name, void (*start)(void))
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

static void start_child(void)
{
    struct process *self = current_process();
    if (self->pid_address)
        copy_to_user(self->pid_address, &self->pid, sizeof self->pid);
    hook_return_to_user();
}

struct process *process_fork(enum child_memory memory)
{
    struct process *parent = current_process();
    struct process *child = process_create(parent, parent->name, start_child);
    if (!child)
        return NULL;
    child->guardian = parent;
    child->space->nice = parent->space->nice;
    if (!signal_fork(child, parent) ||
        (memory == MEMORY_SHARED && !fork_space(child->space, parent->space))) {
        out_of_memory_free_space(child);
        destroy(child);
        return NULL;
    }
    child->group = parent->group;
    process_set_program(child, parent->program);
    child->command = parent->command;
    child->limits = parent->limits;
    child->allowed_cpus = parent->allowed_cpus;
    child->umask = parent->umask;
    descriptors_copy(&child->descriptors, &parent->descriptors);
    context_copy_user(&child->context, &parent->context);
    child->context.trap->eax = 0;
    return child;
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
    struct space *space = process->space;
    return (struct usage){sched_cpu_ns(process), space->faults, space->major_faults,
                          inspect_update_peak(space)};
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
    self->final_usage = process_usage(self);
    add_usage(&self->final_usage, &self->children_usage);

    out_of_memory_free_space(self);
    descriptors_close_all();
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

int process_wait(int pid, uint32_t options, int *status, struct usage *usage)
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
        if (options & WNOHANG)
            return 0;
        if (!undisturbed) /* only now, or a child's own SIGCHLD would hide its end */
            return -EINTR;
    }
}
