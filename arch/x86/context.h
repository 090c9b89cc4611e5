/* The processor state of a thread that is not running, and switching between threads. */
#pragma once

#include "arch/x86/trap.h"

/* The x87 and SSE registers, as fxsave stores them (Intel SDM volume 1, section 10.5.1). */
struct fpu_state {
    _Alignas(16) uint16_t control;
    uint16_t status, more[10];
    uint32_t sse_control, sse_control_mask, registers[120];
};

struct context {
    void *stack_pointer;
    struct trap_frame *trap; /* its user registers, at the top of its kernel stack */
    vaddr_t tls;
    bool is_program;             /* a kernel thread has no user registers to keep */
    uint8_t fpu_space[512 + 15]; /* a struct fpu_state, at the first multiple of 16 */
};

/* Lets user programs use the x87 and SSE registers. The kernel itself never does. */
void context_init_cpu(void);

/* Prepares a thread that calls `start` and, if that returns, enters user mode by its trap frame. */
void context_create(struct context *context, void *stack_top, void (*start)(void));

/* For fork: gives `child` the user registers of the running thread. */
void context_copy_user(struct context *child, const struct context *running);
/* For exec: gives the running thread the registers of a new program. */
void context_start_program(struct context *running, vaddr_t entry, vaddr_t stack);
/* Returns the number of the segment that now starts at `base`. */
unsigned context_set_tls(struct context *running, vaddr_t base);

/*
 * For signal handlers: the x87 and SSE registers of the running thread. NULL sets those that a
 * program starts with. Setting fails if the processor would refuse the state.
 */
void context_get_fpu(struct fpu_state *state);
bool context_set_fpu(const struct fpu_state *state);

/* Returns when another thread switches back to `from`. */
void context_switch(struct context *from, struct context *to);
