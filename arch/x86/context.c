#include "arch/x86/context.h"

#include "arch/x86/segments.h"
#include "arch/x86/smp.h"

#define CR0_MONITOR_FPU    (1u << 1)
#define CR0_EMULATE_FPU    (1u << 2)
#define CR0_FPU_EXCEPTIONS (1u << 5)
#define CR4_SSE            (1u << 9)
#define CR4_SSE_EXCEPTIONS (1u << 10)

/* What switch_stacks pops from a stack that has never run. */
struct first_switch {
    uint32_t edi, esi, ebx, ebp;
    void (*return_address)(void);
};

/* In switch.asm. */
void switch_stacks(void **save, void *load);
void thread_start(void);

#define USUAL_SSE_CONTROL_MASK 0xffbf /* for processors that give none */

static struct fpu_state pristine; /* what a program starts with */

static struct fpu_state *fpu_area(struct context *context)
{
    return (void *)ROUND_UP((vaddr_t)context->fpu_space, 16);
}

void context_get_fpu(struct fpu_state *state)
{
    __asm__ volatile("fxsave %0" : "+m"(*state));
}

static void fpu_load(const struct fpu_state *state)
{
    __asm__ volatile("fxrstor %0" : : "m"(*state));
}

bool context_set_fpu(const struct fpu_state *state)
{
    uint32_t valid = pristine.sse_control_mask ? pristine.sse_control_mask : USUAL_SSE_CONTROL_MASK;
    if (state && (state->sse_control & ~valid))
        return false;
    fpu_load(state ? state : &pristine);
    return true;
}

void context_init_cpu(void)
{
    uint32_t cr0, cr4;
    __asm__ volatile("mov %%cr0, %0; mov %%cr4, %1" : "=r"(cr0), "=r"(cr4));
    cr0 = (cr0 & ~CR0_EMULATE_FPU) | CR0_MONITOR_FPU | CR0_FPU_EXCEPTIONS;
    cr4 |= CR4_SSE | CR4_SSE_EXCEPTIONS;
    __asm__ volatile("mov %0, %%cr0; mov %1, %%cr4; fninit" : : "r"(cr0), "r"(cr4));
    if (this_cpu == 0)
        context_get_fpu(&pristine);
}

void context_create(struct context *context, void *stack_top, void (*start)(void))
{
    context->trap = (struct trap_frame *)stack_top - 1;
    struct first_switch *first = (struct first_switch *)context->trap - 1;
    *first = (struct first_switch){.ebx = (vaddr_t)start, .return_address = thread_start};
    context->stack_pointer = first;
}

void context_copy_user(struct context *child, const struct context *running)
{
    *child->trap = *running->trap;
    child->is_program = true;
    child->tls = running->tls;
    context_get_fpu(fpu_area(child));
}

void context_start_program(struct context *running, vaddr_t entry, vaddr_t stack)
{
    trap_start_program(running->trap, entry, stack);
    running->is_program = true;
    context_set_tls(running, 0);
    segments_set_kernel_stack(running->trap + 1);
    fpu_load(&pristine);
}

unsigned context_set_tls(struct context *running, vaddr_t base)
{
    running->tls = base;
    segments_set_tls(base);
    return SEGMENT_TLS;
}

void context_switch(struct context *from, struct context *to)
{
    if (from->is_program)
        context_get_fpu(fpu_area(from));
    if (to->is_program) {
        fpu_load(fpu_area(to));
        segments_set_tls(to->tls);
        segments_set_kernel_stack(to->trap + 1);
    }
    switch_stacks(&from->stack_pointer, to->stack_pointer);
}
