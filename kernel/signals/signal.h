/*
 * Signals. One that is sent is pending until the process does not block it. Then it is ignored,
 * or it kills, or its handler runs on the next return to user mode.
 *
 * A process that has been killed gives up whatever it waits for. A handler that is due ends only
 * the waits that the program asked for, and never one for a page: see sched.h.
 */
#pragma once

#include "kernel/process/process.h"
#include "lib/linux.h"

#define SIGNAL_BIT(signal) (1ull << ((signal)-1))

/* Ends the process with this signal, whatever its handlers and its mask. */
void signal_kill(struct process *process, int signal);
void signal_send(struct process *process, const struct linux_siginfo *info);
/* As kill(2), where `code` is for si_code. Returns 0 or an error. */
int signal_send_to(int pid, int signal, int code);
/* Whether the process has said that it will not wait for its children. */
bool signal_disowns_children(const struct process *process);

/* False if memory ran out. */
bool signal_fork(struct process *child, const struct process *parent);
/* The kernel's memory that its actions take. */
uint32_t signal_bytes(const struct process *process);

/* The rest work on the running process. Those that reach its stack may sleep. */

void signal_exec(void);
/* As sigaction(2). Either pointer may be NULL. */
int signal_set_action(int signal, const struct linux_sigaction *action,
                      struct linux_sigaction *old);
/* Returns 0, or -ENOMEM. */
int signal_set_blocked(uint64_t blocked);
/* The alternate stack, as sigaltstack(2) reports it. */
struct linux_stack signal_stack(void);

/* For an instruction that cannot go on: enters the handler now. False if there is none to enter. */
bool signal_catch(int signal, int code, vaddr_t address);
/*
 * For a process that is `interrupted` but not killed. A timer's handler is put off until the
 * instruction to which the last handler returned has run: a handler's own faults may evict that
 * instruction's pages, and take until the timer rings again. Otherwise the handler is entered.
 */
bool signal_put_off(void);
void signal_deliver(void);
/* Whether that handler wants the system call that it interrupts to be made again. */
bool signal_restarts_call(void);
/* Goes back to where a handler was entered from. `flags` is SA_SIGINFO if it had that. */
void signal_return(uint32_t flags);
