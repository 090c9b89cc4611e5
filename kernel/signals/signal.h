/*
 * Signals. One that is sent is pending until the process does not block it. Then it is ignored,
 * or it kills, or its handler runs on the next return to user mode.
 *
 * A process that has been killed gives up whatever it waits for. A handler that is due ends only
 * the waits that the program asked for, and never one for a page: see sched.h.
 */
#pragma once

#include "arch/x86/layout.h"
#include "lib/linux.h"

struct process;

#define SIGNAL_BIT(signal) (1ull << ((signal)-1))

/* A process's part in signals. All zeros is every action at its default. */
struct signals {
    uint64_t pending, blocked;
    uint64_t blocked_before; /* while `in_sigsuspend`: the mask to go back to */
    bool in_sigsuspend;
    vaddr_t stack; /* the alternate stack for handlers, if `stack_size` is not 0 */
    size_t stack_size;
    struct signal_entry *entries; /* one for each signal, made when they are first needed */
};

/* Ends the process with this signal, whatever its handlers and its mask. */
void signal_kill(struct process *process, int signal);
void signal_send(struct process *process, const struct linux_siginfo *info);
/* As kill(2), where `code` is for si_code. Returns 0 or an error. */
int signal_send_to(int pid, int signal, int code);
/* Whether the process has said that it will not wait for its children. */
bool signal_disowns_children(const struct process *process);

/* False if memory ran out. */
bool signal_fork(struct process *child, const struct process *parent);

/* The rest work on the running process. Those that reach its stack may sleep. */

void signal_exec(void);
/* As sigaction(2). Either pointer may be NULL. */
int signal_set_action(int signal, const struct linux_sigaction *action,
                      struct linux_sigaction *old);
void signal_set_blocked(uint64_t blocked);
/* The alternate stack, as sigaltstack(2) reports it. */
struct linux_stack signal_stack(void);

/* For an instruction that cannot go on: enters the handler now. False if there is none to enter. */
bool signal_catch(int signal, int code, vaddr_t address);
/* For a process that is `interrupted`: ends it, or else enters the handler that is due. */
void signal_deliver(void);
/* Whether that handler wants the system call that it interrupts to be made again. */
bool signal_restarts_call(void);
/* Goes back to where a handler was entered from. */
void signal_return(bool has_info);
