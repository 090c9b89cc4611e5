/* The GDT and the task-state segments (Intel SDM volume 3, sections 3.4.5 and 8.2). */
#include "arch/x86/segments.h"

#include "arch/x86/hooks.h"
#include "arch/x86/mmu.h"

#define TYPE_CODE    0x9a
#define TYPE_DATA    0x92
#define TYPE_TASK    0x89
#define TYPE_USER    0x60
#define PAGES_32_BIT 0xc /* the limit counts pages, and operands are 32 bits wide */

struct task_state {
    uint32_t previous, esp0, ss0, unused[4];
    uint32_t cr3, eip, eflags, eax, ecx, edx, ebx, esp, ebp, esi, edi;
    uint32_t es, cs, ss, ds, fs, gs, ldt;
    uint16_t trap, io_map;
};

static struct tables {
    uint64_t gdt[SEGMENT_COUNT];
    struct task_state task;
} tables[MAX_CPUS];

static struct task_state double_fault_task;

static uint64_t descriptor(uint64_t base, uint64_t limit, uint64_t type, uint64_t flags)
{
    return (limit & 0xffff) | (base & 0xffffff) << 16 | type << 40 | (limit >> 16) << 48 |
           flags << 52 | (base >> 24) << 56;
}

static uint64_t flat(vaddr_t base, unsigned type)
{
    return descriptor(base, 0xfffff, type, PAGES_32_BIT);
}

/* The task switch has saved the registers of the code that faulted in `task`. */
static void report_double_fault(void)
{
    const struct task_state *task = &tables[segments_cpu()].task;
    hook_double_fault(task->eip, task->esp, task->ebp);
}

/* A double fault usually means that the stack is gone, so its handler is a task with its own. */
static void prepare_double_fault_task(void)
{
    static _Alignas(16) char stack[PAGE_SIZE];
    double_fault_task = (struct task_state){
        .cr3 = direct_address(&kernel_directory),
        .eip = (vaddr_t)report_double_fault,
        .esp = (vaddr_t)(stack + sizeof stack),
        .cs = KERNEL_SELECTOR(SEGMENT_KERNEL_CODE),
        .ss = KERNEL_SELECTOR(SEGMENT_KERNEL_STACK),
        .ds = USER_SELECTOR(SEGMENT_DATA),
        .es = USER_SELECTOR(SEGMENT_DATA),
    };
}

void segments_init(unsigned cpu)
{
    uint64_t *gdt = tables[cpu].gdt;
    struct task_state *task = &tables[cpu].task;
    task->ss0 = KERNEL_SELECTOR(SEGMENT_KERNEL_STACK);
    task->io_map = sizeof *task; /* past the end: user mode may use no port */
    prepare_double_fault_task();

    gdt[SEGMENT_KERNEL_CODE] = flat(0, TYPE_CODE);
    gdt[SEGMENT_KERNEL_STACK] = flat(0, TYPE_DATA);
    gdt[SEGMENT_USER_CODE] = flat(0, TYPE_CODE | TYPE_USER);
    gdt[SEGMENT_DATA] = flat(0, TYPE_DATA | TYPE_USER);
    gdt[SEGMENT_TASK] = descriptor((vaddr_t)task, sizeof *task - 1, TYPE_TASK, 0);
    gdt[SEGMENT_DOUBLE_FAULT_TASK] =
        descriptor((vaddr_t)&double_fault_task, sizeof *task - 1, TYPE_TASK, 0);
    gdt[SEGMENT_TLS] = gdt[SEGMENT_DATA];

    struct table_pointer pointer = {sizeof tables[cpu].gdt - 1, gdt};
    __asm__ volatile("lgdt %0\n"
                     "ljmp %1, $1f\n"
                     "1: mov %w2, %%ss\n"
                     "mov %w3, %%ds; mov %w3, %%es; mov %w3, %%fs; mov %w3, %%gs\n"
                     "ltr %w4"
                     :
                     : "m"(pointer), "i"(KERNEL_SELECTOR(SEGMENT_KERNEL_CODE)),
                       "r"(KERNEL_SELECTOR(SEGMENT_KERNEL_STACK)), "r"(USER_SELECTOR(SEGMENT_DATA)),
                       "r"(KERNEL_SELECTOR(SEGMENT_TASK))
                     : "memory");
}

unsigned segments_cpu(void)
{
    struct table_pointer pointer;
    __asm__ volatile("sgdt %0" : "=m"(pointer));
    return (unsigned)((const struct tables *)pointer.base - tables);
}

void segments_set_kernel_stack(void *top)
{
    tables[this_cpu].task.esp0 = (vaddr_t)top;
}

/* The descriptor is always valid, so restoring a process's gs can never fault in the kernel. */
void segments_set_tls(vaddr_t base)
{
    tables[this_cpu].gdt[SEGMENT_TLS] = flat(base, TYPE_DATA | TYPE_USER);
}
