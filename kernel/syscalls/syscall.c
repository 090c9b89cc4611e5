#include "kernel/syscalls/syscall.h"

#include "arch/x86/signal_frame.h"
#include "kernel/process/missing.h"
#include "kernel/signals/signal.h"

/* Every argument is one word, and in this ABI a function may be passed more than it takes. */
typedef int handler(uint32_t, uint32_t, uint32_t, uint32_t, uint32_t, uint32_t);
static handler *handlers[SYS_NUMBERS_END];

void syscall_init(void)
{
    extern const struct system_call calls_start[], calls_end[]; /* see linker.ld */
    for (const struct system_call *call = calls_start; call < calls_end; call++)
        handlers[call->number] = (handler *)call->function;
}

int syscall_dispatch(uint32_t number, const uint32_t args[6])
{
    if (number >= COUNT_OF(handlers) || !handlers[number])
        return missing_call(number);
    int result = handlers[number](args[0], args[1], args[2], args[3], args[4], args[5]);
    if (number == SYS_SIGRETURN || number == SYS_RT_SIGRETURN) /* eax is the program's own again */
        return (int)current_process()->context.trap->eax;
    if (result != -EINTR || !signal_restarts_call())
        return result == -EINTR_FOR_GOOD ? -EINTR : result;
    trap_repeat_system_call(current_process()->context.trap);
    return (int)number; /* which goes back into eax */
}
