#include "kernel/panic.h"

#include "arch/x86/mmu.h"
#include "kernel/console.h"
#include "kernel/process/process.h"
#include "lib/panic.h"

#define BACKTRACE_DEPTH 24

/* What a function's prologue leaves at its frame pointer. */
struct stack_frame {
    const struct stack_frame *caller;
    vaddr_t return_address;
};

static bool is_readable(const struct stack_frame *frame)
{
    return mmu_kernel_can_read((vaddr_t)frame) && mmu_kernel_can_read((vaddr_t)(frame + 1) - 1);
}

static _Noreturn void report(vaddr_t instruction, const struct stack_frame *frame, const char *text,
                             va_list args)
{
    static bool panicking;
    if (panicking)
        console_power_off(STATUS_KERNEL_FAILED);
    panicking = true;

    console_log("panic: ");
    console_vprint(CHANNEL_KERNEL, text, args);
    if (current_process())
        console_log("\nprocess: %s (pid %d)", current_process()->name, current_process()->pid);
    console_log("\nbacktrace: 0x%08x", instruction);
    for (unsigned depth = 0; depth < BACKTRACE_DEPTH && is_readable(frame); depth++) {
        console_log(" 0x%08x", frame->return_address);
        frame = frame->caller;
    }
    console_log("\n");
    console_power_off(STATUS_KERNEL_FAILED);
}

void panic(const char *text, ...)
{
    const struct stack_frame *frame = __builtin_frame_address(0);
    va_list args;
    va_start(args, text);
    report(frame->return_address - 1, frame->caller, text, args); /* - 1: within the call */
}

void panic_at(vaddr_t instruction, vaddr_t frame, const char *text, ...)
{
    va_list args;
    va_start(args, text);
    report(instruction, (const struct stack_frame *)frame, text, args);
}
