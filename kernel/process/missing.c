#include "kernel/process/missing.h"

#include "kernel/console.h"
#include "kernel/options/option_table.h"
#include "kernel/process/sched.h"
#include "lib/format.h"
#include "lib/linux.h"
#include "mm/support/heap.h"

#define NOTE_SIZE 128

int missing(int error, const char *text, ...)
{
    struct process *self = current_process();
    if (!self->missed && !(self->missed = heap_alloc(NOTE_SIZE)))
        return error;
    va_list args;
    va_start(args, text);
    vformat(self->missed, NOTE_SIZE, text, args);
    va_end(args);
    return error;
}

int missing_flags(const char *call, uint32_t flags)
{
    return missing(-EINVAL, "%s with the flags 0x%x: PageLab has no such flags", call, flags);
}

int missing_call(uint32_t number)
{
    const struct missing_call *call = missing_calls;
    while (call->name && call->number != number)
        call++;
    if (kernel_settings.log_calls)
        console_log("%s (pid %d): unknown system call %u%s%s\n", current_process()->name,
                    current_process()->pid, number, call->name ? ", " : "",
                    call->name ? call->name : "");
    if (!call->name)
        return missing(-ENOSYS, "system call %u: PageLab has no such call", number);
    return *call->lack ? missing(-ENOSYS, "%s: PageLab has no %s", call->name, call->lack)
                       : -ENOSYS;
}

void missing_report(struct process *process, int status)
{
    bool was_stopped =
        status == SIGINT || status == SIGKILL || status == SIGPIPE || status == SIGTERM;
    if (process->missed && status && !was_stopped)
        console_log("%s (pid %d) failed after %s\n", process->name, process->pid, process->missed);
    heap_free(process->missed);
    process->missed = NULL;
}
