/*
 * Entering a signal handler and coming back from it. The interrupted registers wait on the
 * program's own stack, in a frame that is laid out as on Linux, so a handler can read and change
 * them. Both functions may sleep, since that stack may be in swap.
 */
#pragma once

#include "arch/x86/trap.h"
#include "lib/linux.h"

/* The system calls by which a handler comes back. */
#define SYS_SIGRETURN    119
#define SYS_RT_SIGRETURN 173

/* What a frame keeps besides the registers. */
struct signal_state {
    uint64_t blocked;
    struct linux_stack alternate;
};

/* Builds a frame between `floor` and `top`, and aims `trap` at the handler. False if it cannot. */
bool signal_frame_push(struct trap_frame *trap, vaddr_t floor, vaddr_t top,
                       const struct linux_sigaction *action, const struct linux_siginfo *info,
                       const struct signal_state *state);

/*
 * Loads the registers and the blocked signals from the frame of a handler that has just returned.
 * False if it is no valid frame. `has_info` says whether the handler had SA_SIGINFO.
 */
bool signal_frame_pop(struct trap_frame *trap, bool has_info, uint64_t *blocked);
