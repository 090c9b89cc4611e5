#include "kernel/signals/signal.h"

#include "arch/x86/signal_frame.h"
#include "kernel/console.h"
#include "kernel/process/missing.h"
#include "kernel/process/sleep.h"
#include "lib/panic.h"
#include "lib/string.h"
#include "mm/support/heap.h"

#define UNCATCHABLE (SIGNAL_BIT(SIGKILL) | SIGNAL_BIT(SIGSTOP))
#define HARMLESS \
    (SIGNAL_BIT(SIGCHLD) | SIGNAL_BIT(SIGCONT) | SIGNAL_BIT(SIGURG) | SIGNAL_BIT(SIGWINCH))
#define ENTRIES_SIZE (SIGNAL_LAST * sizeof(struct signal_entry))

struct signal_entry {
    struct linux_sigaction action;
    int16_t code, sender, status; /* while it is pending. A second one is lost meanwhile */
};

static struct signal_entry *entry_of(const struct process *process, int signal)
{
    return &process->signals.entries[signal - 1];
}

static vaddr_t handler_of(const struct process *process, int signal)
{
    return process->signals.entries ? entry_of(process, signal)->action.handler : SIG_DFL;
}

static bool is_ignored(const struct process *process, int signal)
{
    vaddr_t handler = handler_of(process, signal);
    return handler == SIG_IGN || (handler == SIG_DFL && (SIGNAL_BIT(signal) & HARMLESS));
}

/* The lowest signal in a set, or 0. */
static int lowest(uint64_t set)
{
    uint32_t low = (uint32_t)set, high = (uint32_t)(set >> 32);
    return low ? __builtin_ctz(low) + 1 : high ? __builtin_ctz(high) + 33 : 0;
}

static uint64_t due(const struct process *process)
{
    return process->signals.pending & ~process->signals.blocked;
}

/* After every change: settles the signals that need no handler, and leaves the rest due. */
static void review(struct process *process)
{
    for (uint64_t left = due(process); left; left &= left - 1) {
        int signal = lowest(left);
        if (handler_of(process, signal) > SIG_IGN)
            continue;
        process->signals.pending &= ~SIGNAL_BIT(signal);
        if (!is_ignored(process, signal) && !process->killed_by)
            process->killed_by = signal;
    }
    process->interrupted = process->killed_by || due(process);
    if (process->interrupted)
        sched_wake(process);
}

void signal_kill(struct process *process, int signal)
{
    if (process->space && !process->killed_by) {
        process->killed_by = signal;
        review(process);
    }
}

void signal_send(struct process *process, const struct linux_siginfo *info)
{
    if (!process->space || (process->signals.pending & SIGNAL_BIT(info->signal)))
        return;
    if (process->signals.entries) {
        struct signal_entry *entry = entry_of(process, info->signal);
        *entry = (struct signal_entry){entry->action, info->code, info->sender, info->status};
    }
    process->signals.pending |= SIGNAL_BIT(info->signal);
    review(process);
}

int signal_send_to(int pid, int signal, int code)
{
    if (signal < 0 || signal > SIGNAL_LAST)
        return -EINVAL;
    if (signal >= SIGSTOP && signal <= SIGTTOU)
        return missing(-EINVAL, "kill with signal %d: PageLab cannot stop a process", signal);
    struct process *self = current_process();
    struct linux_siginfo info = {signal, .code = code, .sender = code == SI_KERNEL ? 0 : self->pid};
    int result = -ESRCH;
    list_for_each(process, &all_processes, struct process, link) {
        if (!process_is_named(process, pid) || (pid == -1 && process == self))
            continue;
        if (process->parent && signal)
            signal_send(process, &info);
        if (process->parent)
            result = 0;
        else if (result && pid != -1)
            result = -EPERM; /* a kernel thread */
    }
    return result;
}

bool signal_disowns_children(const struct process *process)
{
    return process->signals.entries && (handler_of(process, SIGCHLD) == SIG_IGN ||
                                        (entry_of(process, SIGCHLD)->action.flags & SA_NOCLDWAIT));
}

bool signal_fork(struct process *child, const struct process *parent)
{
    child->signals = parent->signals;
    child->signals.pending = 0;
    if (!parent->signals.entries)
        return true;
    child->signals.entries = heap_alloc(ENTRIES_SIZE);
    if (child->signals.entries)
        memcpy(child->signals.entries, parent->signals.entries, ENTRIES_SIZE);
    return child->signals.entries != NULL;
}

/* The handlers go with the old program, but what was ignored stays ignored. */
void signal_exec(void)
{
    struct process *self = current_process();
    self->signals.stack = self->signals.stack_size = 0;
    for (int signal = 1; self->signals.entries && signal <= SIGNAL_LAST; signal++)
        entry_of(self, signal)->action =
            (struct linux_sigaction){handler_of(self, signal) == SIG_IGN ? SIG_IGN : SIG_DFL};
    review(self);
}

/* A signal can stay pending only if it is handled or blocked, so those two make the entries. */
static bool make_entries(struct signals *signals)
{
    if (!signals->entries)
        signals->entries = heap_alloc_zeroed(ENTRIES_SIZE);
    return signals->entries != NULL;
}

uint32_t signal_bytes(const struct process *process)
{
    return process->signals.entries ? ENTRIES_SIZE : 0;
}

int signal_set_action(int signal, const struct linux_sigaction *action, struct linux_sigaction *old)
{
    struct process *self = current_process();
    if (signal < 1 || signal > SIGNAL_LAST || (action && (SIGNAL_BIT(signal) & UNCATCHABLE)))
        return -EINVAL;
    if (!make_entries(&self->signals))
        return -ENOMEM;
    if (old)
        *old = entry_of(self, signal)->action;
    if (action) {
        entry_of(self, signal)->action = *action;
        if (is_ignored(self, signal))
            self->signals.pending &= ~SIGNAL_BIT(signal);
        review(self);
    }
    return 0;
}

int signal_set_blocked(uint64_t blocked)
{
    struct process *self = current_process();
    if (blocked && !make_entries(&self->signals))
        return -ENOMEM;
    self->signals.blocked = blocked & ~UNCATCHABLE;
    review(self);
    return 0;
}

struct linux_stack signal_stack(void)
{
    const struct process *self = current_process();
    const struct signals *signals = &self->signals;
    bool is_on_it = self->context.trap->esp - 1 - signals->stack < signals->stack_size;
    uint32_t flags = is_on_it ? SS_ONSTACK : signals->stack_size ? 0 : SS_DISABLE;
    return (struct linux_stack){signals->stack, flags, signals->stack_size};
}

static bool enter_handler(const struct linux_siginfo *info)
{
    struct process *self = current_process();
    struct signals *signals = &self->signals;
    struct linux_sigaction *action = &entry_of(self, info->signal)->action;
    struct signal_state state = {
        signals->in_sigsuspend ? signals->blocked_before : signals->blocked, signal_stack()};
    signals->in_sigsuspend = false;

    bool moves = (action->flags & SA_ONSTACK) && !state.alternate.flags;
    vaddr_t top = moves ? signals->stack + signals->stack_size : self->context.trap->esp;
    vaddr_t floor = moves || state.alternate.flags == SS_ONSTACK ? signals->stack : 0;
    bool entered = signal_frame_push(self->context.trap, floor, top, action, info, &state);
    vm_instruction_done(self->space);

    if (action->flags & SA_RESETHAND)
        action->handler = SIG_DFL;
    uint64_t itself = action->flags & SA_NODEFER ? 0 : SIGNAL_BIT(info->signal);
    signal_set_blocked(signals->blocked | action->blocked | itself);
    return entered;
}

bool signal_catch(int signal, int code, vaddr_t address)
{
    const struct process *self = current_process();
    return handler_of(self, signal) > SIG_IGN && !(self->signals.blocked & SIGNAL_BIT(signal)) &&
           enter_handler(&(struct linux_siginfo){signal, .code = code, .address = address});
}

static void kill_for_frame(const char *why)
{
    struct process *self = current_process();
    if (!self->killed_by)
        console_log("%s (pid %d) killed: %s at esp 0x%08x\n", self->name, self->pid, why,
                    self->context.trap->esp);
    signal_kill(self, SIGSEGV);
}

bool signal_put_off(void)
{
    struct process *self = current_process();
    bool overran = self->signals.overran;
    self->signals.overran = false;
    uint32_t instruction = trap_fingerprint(self->context.trap);
    return entry_of(self, lowest(due(self)))->code == SI_KERNEL &&
           instruction == self->signals.resumed &&
           (overran || vm_instruction_is_faulting(self->space, instruction));
}

void signal_deliver(void)
{
    struct process *self = current_process();
    int signal = lowest(due(self));
    assert(signal > 0);
    const struct signal_entry *entry = entry_of(self, signal);
    self->signals.pending &= ~SIGNAL_BIT(signal);
    if (!enter_handler(&(struct linux_siginfo){signal, .code = entry->code, .sender = entry->sender,
                                               .status = entry->status}))
        kill_for_frame("there is no room for a signal frame");
}

bool signal_restarts_call(void)
{
    const struct process *self = current_process();
    return due(self) && (entry_of(self, lowest(due(self)))->action.flags & SA_RESTART);
}

void signal_return(uint32_t flags)
{
    struct process *self = current_process();
    uint64_t blocked;
    if (!signal_frame_pop(self->context.trap, flags & SA_SIGINFO, &blocked)) {
        kill_for_frame("a handler returned through a bad signal frame");
        return;
    }
    signal_set_blocked(blocked);
    self->signals.resumed = trap_fingerprint(self->context.trap);
    self->signals.overran = due(self) != 0;
}
