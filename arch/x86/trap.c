/* The IDT, the 8259 interrupt controllers, and the first sorting of each trap. */
#include "arch/x86/trap.h"

#include "arch/x86/context.h"
#include "arch/x86/cpu.h"
#include "arch/x86/hooks.h"
#include "arch/x86/may_sleep.h"
#include "arch/x86/segments.h"
#include "arch/x86/smp.h"
#include "arch/x86/timer.h"
#include "lib/linux.h"

#define VECTOR_BREAKPOINT   3
#define VECTOR_DOUBLE_FAULT 8
#define VECTOR_PROTECTION   13
#define VECTOR_PAGE_FAULT   14
#define VECTOR_X87          16
#define VECTOR_SSE          19
#define VECTOR_FIRST_IRQ    32
#define VECTOR_SYSTEM_CALL  0x80

#define GATE_INTERRUPT 0x8e /* turns interrupts off */
#define GATE_TASK      0x85
#define GATE_USER      0x60 /* user mode may raise it with `int` */

#define PIC_MASTER           0x20 /* the command port; the data port follows it */
#define PIC_SLAVE            0xa0
#define PIC_SLAVE_IRQ        2
#define PIC_END_OF_INTERRUPT 0x20

#define EFLAGS_INTERRUPTS 0x200

/* In trap_entry.asm. */
extern const vaddr_t trap_stubs[VECTOR_SPURIOUS + 1];
extern const char system_call_stub[], user_copy_failed[];
void trap_dispatch(struct trap_frame *trap);

/* Intel SDM volume 3, table 6-1. */
static const struct exception {
    const char *name;
    int signal, code;
} exceptions[VECTOR_FIRST_IRQ] = {
    [0] = {"division error", SIGFPE, FPE_INTDIV},
    [1] = {"debug trap", SIGTRAP, TRAP_TRACE},
    [3] = {"breakpoint", SIGTRAP, SI_KERNEL},
    [5] = {"bound range exceeded", SIGSEGV, SI_KERNEL},
    [6] = {"invalid instruction", SIGILL, ILL_ILLOPN},
    [11] = {"segment not present", SIGBUS, SI_KERNEL},
    [12] = {"stack-segment fault", SIGBUS, SI_KERNEL},
    [13] = {"general protection fault", SIGSEGV, SI_KERNEL},
    [VECTOR_X87] = {"floating-point error", SIGFPE, FPE_FLTUNK},
    [VECTOR_SSE] = {"SIMD floating-point error", SIGFPE, FPE_FLTUNK},
};

const char *sleepless;
static uint64_t idt[VECTOR_SYSTEM_CALL + 1];
static void (*irq_handlers[IRQ_COUNT])(void);

static uint64_t gate(uint64_t segment, uint64_t entry, uint64_t type)
{
    return (entry & 0xffff) | KERNEL_SELECTOR(segment) << 16 | type << 40 | (entry >> 16) << 48;
}

static void pic_init(uint16_t port, uint8_t first_vector, uint8_t wiring)
{
    out8(port, 0x11); /* start: edge-triggered, cascaded, three more bytes follow */
    out8(port + 1, first_vector);
    out8(port + 1, wiring);
    out8(port + 1, 0x01); /* 8086 mode */
    out8(port + 1, 0xff); /* every line masked */
}

static void pic_unmask(unsigned irq)
{
    uint16_t port = (irq < 8 ? PIC_MASTER : PIC_SLAVE) + 1;
    out8(port, in8(port) & ~(1 << irq % 8));
}

void trap_init_cpu(void)
{
    struct table_pointer pointer = {sizeof idt - 1, idt};
    __asm__ volatile("lidt %0" : : "m"(pointer) : "memory");
}

void trap_init(void)
{
    for (unsigned vector = 0; vector < COUNT_OF(trap_stubs); vector++) {
        unsigned user = vector == VECTOR_BREAKPOINT ? GATE_USER : 0;
        idt[vector] = gate(SEGMENT_KERNEL_CODE, trap_stubs[vector], GATE_INTERRUPT | user);
    }
    idt[VECTOR_SYSTEM_CALL] =
        gate(SEGMENT_KERNEL_CODE, (vaddr_t)system_call_stub, GATE_INTERRUPT | GATE_USER);
    idt[VECTOR_DOUBLE_FAULT] = gate(SEGMENT_DOUBLE_FAULT_TASK, 0, GATE_TASK);
    trap_init_cpu();

    pic_init(PIC_MASTER, VECTOR_FIRST_IRQ, 1 << PIC_SLAVE_IRQ);
    pic_init(PIC_SLAVE, VECTOR_FIRST_IRQ + 8, PIC_SLAVE_IRQ);
    pic_unmask(PIC_SLAVE_IRQ);
}

void trap_enable_irq(enum irq irq, void (*handler)(void))
{
    irq_handlers[irq] = handler;
    pic_unmask(irq);
}

static void handle_irq(unsigned irq)
{
    if (irq >= 8)
        out8(PIC_SLAVE, PIC_END_OF_INTERRUPT);
    out8(PIC_MASTER, PIC_END_OF_INTERRUPT);
    if (irq_handlers[irq]) /* lines 7 and 15 can fire though masked */
        without_sleep("an interrupt", irq_handlers[irq]());
}

/* The first flag that is raised and not masked (Intel SDM volume 1, sections 8.1.3 and 10.2.3). */
static int floating_point_code(unsigned vector)
{
    static const int codes[] = {FPE_FLTINV, FPE_FLTUND, FPE_FLTDIV,
                                FPE_FLTOVF, FPE_FLTUND, FPE_FLTRES};
    struct fpu_state state;
    context_get_fpu(&state);
    unsigned raised = vector == VECTOR_X87 ? state.status & ~state.control
                                           : state.sse_control & ~(state.sse_control >> 7);
    for (unsigned flag = 0; flag < COUNT_OF(codes); flag++)
        if (raised >> flag & 1)
            return codes[flag];
    return FPE_FLTUNK;
}

static void handle_exception(struct trap_frame *trap)
{
    if (trap->vector == VECTOR_PROTECTION && trap_from_user(trap) && timer_serve_rdtsc(trap))
        return;
    const struct exception *exception = &exceptions[trap->vector];
    int code = exception->code == FPE_FLTUNK ? floating_point_code(trap->vector) : exception->code;
    if (exception->name)
        hook_exception(trap, exception->name, exception->signal, code);
    else
        hook_exception(trap, "unexpected exception", SIGSEGV, SI_KERNEL);
}

void trap_dispatch(struct trap_frame *trap)
{
    if (cpu_count > 1 && !smp_enter(trap))
        return;

    if (trap->vector == VECTOR_PAGE_FAULT)
        hook_page_fault(trap);
    else if (trap->vector == VECTOR_SYSTEM_CALL)
        hook_system_call(trap);
    else if (trap->vector < VECTOR_FIRST_IRQ)
        handle_exception(trap);
    else if (!trap_is_from_apic(trap))
        handle_irq(trap->vector - VECTOR_FIRST_IRQ);

    if (trap_from_user(trap)) {
        hook_return_to_user();
        kernel_unlock();
    }
}

void trap_start_program(struct trap_frame *trap, vaddr_t entry, vaddr_t stack)
{
    *trap = (struct trap_frame){
        .eip = entry,
        .esp = stack,
        .eflags = EFLAGS_INTERRUPTS,
        .cs = USER_SELECTOR(SEGMENT_USER_CODE),
        .ss = USER_SELECTOR(SEGMENT_DATA),
        .ds = USER_SELECTOR(SEGMENT_DATA),
        .es = USER_SELECTOR(SEGMENT_DATA),
    };
}

/* Reads no further than the bytes agree: the instruction may be the last in its page. */
bool trap_skip_instruction(struct trap_frame *trap, const uint8_t *code, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        uint8_t byte;
        if (!is_user_range(trap->eip, i + 1) || !user_copy(&byte, (uint8_t *)trap->eip + i, 1) ||
            byte != code[i])
            return false;
    }
    trap->eip += size;
    return true;
}

bool trap_in_user_copy(const struct trap_frame *trap)
{
    return trap->eip >= (vaddr_t)user_copy && trap->eip < (vaddr_t)user_copy_failed;
}

void trap_give_up_user_copy(struct trap_frame *trap)
{
    trap->eip = (vaddr_t)user_copy_failed;
}
