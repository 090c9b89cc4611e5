#include "kernel/process/missing.h"

#include "kernel/boot/options.h"
#include "kernel/console.h"
#include "kernel/process/sched.h"
#include "lib/format.h"
#include "mm/support/heap.h"

#define NOTE_SIZE 128

/*
 * The C library tries these, and does without them or goes on to an older call: prctl, fchown32,
 * sendfile64, sched_getaffinity, set_robust_list, statx, rseq, clone3 and faccessat2.
 */
static const uint16_t optional_calls[] = {172, 207, 239, 242, 311, 383, 386, 435, 439};
/* So it does with the calls that take times of 64 bits. */
#define FIRST_TIME64_CALL 403
#define LAST_TIME64_CALL  423

static const struct {
    uint16_t first, last;
    const char *name, *feature;
} known_calls[] = {
    {9, 9, "link", "links"},
    {12, 12, "chdir", "working directory but /"},
    {15, 15, "chmod", "file modes"},
    {26, 26, "ptrace", "tracing"},
    {39, 40, "mkdir or rmdir", "directories but its own"},
    {83, 83, "symlink", "links"},
    {94, 94, "fchmod", "file modes"},
    {102, 102, "socketcall", "sockets"},
    {117, 117, "shmget, semget or msgget", "System V IPC"},
    {142, 142, "select", "select, only poll"},
    {143, 143, "flock", "file locks but those of fcntl"},
    {177, 178, "sigwait or sigqueue", "queues of signals"},
    {203, 216, "setuid or a relative", "users"},
    {259, 263, "timer_create", "timers but those of setitimer"},
    {284, 284, "waitid", "waitid, only waitpid"},
    {308, 309, "select or ppoll", "select or ppoll, only poll"},
    {356, 356, "memfd_create", "memfd_create, only shm_open"},
    {359, 373, "socket", "sockets"},
    {374, 374, "userfaultfd", "userfaultfd, only SIGSEGV"},
    {393, 402, "shmget, semget or msgget", "System V IPC"},
};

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

int missing_call(uint32_t number)
{
    if (kernel_settings.log_calls)
        console_log("%s (pid %d): unknown system call %u\n", current_process()->name,
                    current_process()->pid, number);
    bool is_optional = number >= FIRST_TIME64_CALL && number <= LAST_TIME64_CALL;
    for (size_t i = 0; i < COUNT_OF(optional_calls); i++)
        is_optional |= number == optional_calls[i];
    if (is_optional)
        return -ENOSYS;
    for (size_t i = 0; i < COUNT_OF(known_calls); i++)
        if (number >= known_calls[i].first && number <= known_calls[i].last)
            return missing(-ENOSYS, "%s: PageLab has no %s", known_calls[i].name,
                           known_calls[i].feature);
    return missing(-ENOSYS, "system call %u: PageLab has no such call", number);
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
