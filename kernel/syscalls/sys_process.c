/* System calls about processes. */
#include "kernel/files/store.h"
#include "kernel/process/exec.h"
#include "kernel/process/missing.h"
#include "kernel/process/sched.h"
#include "kernel/process/user.h"
#include "kernel/process/vfork.h"
#include "kernel/syscalls/syscall.h"
#include "mm/calls/peak.h"
#include "mm/support/heap.h"

#define CLONE_SIGNAL         0x000000ff
#define CLONE_VM             0x00000100
#define CLONE_VFORK          0x00004000
#define CLONE_CHILD_CLEARTID 0x00200000
#define CLONE_CHILD_SETTID   0x01000000

/* These change nothing here, where no process is ever stopped and there are no threads. */
#define WUNTRACED  0x2
#define WCONTINUED 0x8
#define WAIT_ALL   0x40000000

int sys_exit(int status)
{
    process_exit((status & 0xff) << 8);
}

int sys_fork(void)
{
    return sys_clone(SIGCHLD, 0, 0, 0, 0);
}

int sys_vfork(void)
{
    return sys_clone(CLONE_VM | CLONE_VFORK | SIGCHLD, 0, 0, 0, 0);
}

/* Only the uses that fork, vfork and posix_spawn make of it. Only threads need CLEARTID. */
int sys_clone(uint32_t flags, vaddr_t stack, vaddr_t unused, vaddr_t tls, vaddr_t child_pid)
{
    uint32_t special = flags & ~(CLONE_SIGNAL | CLONE_CHILD_CLEARTID | CLONE_CHILD_SETTID);
    bool lends = special == (CLONE_VM | CLONE_VFORK);
    if (special && !lends)
        return special & CLONE_VM
                   ? missing(-ENOSYS, "clone with CLONE_VM: PageLab has no threads")
                   : missing(-ENOSYS, "clone with flags 0x%x: PageLab has only fork and vfork",
                             special);
    struct process *child = process_fork(!lends);
    if (!child)
        return -EAGAIN;
    int pid = child->pid;
    if (stack)
        child->context.trap->esp = stack;
    if (flags & CLONE_CHILD_SETTID)
        child->pid_address = child_pid;
    (lends ? vfork_lend : sched_start)(child);
    return pid;
}

/* Appends the strings of a null-terminated vector. Returns how many, or an error. */
static int gather(struct arguments *arguments, vaddr_t vector)
{
    for (int count = 0;; count++, vector += sizeof(vaddr_t)) {
        vaddr_t string = 0;
        if (vector && copy_from_user(&string, vector, sizeof string))
            return -EFAULT;
        if (!string)
            return count;
        int length = string_from_user(arguments->strings + arguments->size, string,
                                      ARGUMENTS_SIZE - arguments->size);
        if (length < 0)
            return length == -EFAULT ? -EFAULT : -E2BIG;
        arguments->size += length + 1;
    }
}

int sys_execve(vaddr_t path, vaddr_t argv, vaddr_t envp)
{
    char name[PATH_SIZE];
    int result = string_from_user(name, path, sizeof name);
    if (result < 0)
        return result;
    struct arguments arguments = {.strings = heap_alloc(ARGUMENTS_SIZE)};
    if (!arguments.strings)
        return -ENOMEM;
    arguments.argument_count = result = gather(&arguments, argv);
    if (result >= 0)
        arguments.environment_count = result = gather(&arguments, envp);
    if (result >= 0)
        result = exec(name, &arguments);
    heap_free(arguments.strings);
    return result;
}

/* User and system time are not told apart: all of it is reported as user time. */
static int report_usage(vaddr_t to, const struct usage *usage)
{
    struct linux_rusage report = {
        .user_time = to_timeval(usage->cpu_ns),
        .max_resident_kib = (int32_t)(usage->peak_resident * (PAGE_SIZE / KIB)),
        .minor_faults = (int32_t)(usage->faults - usage->major_faults),
        .major_faults = (int32_t)usage->major_faults,
    };
    return copy_to_user(to, &report, sizeof report);
}

int sys_wait4(int pid, vaddr_t status, uint32_t options, vaddr_t usage)
{
    if (options & ~(WNOHANG | WUNTRACED | WCONTINUED | WAIT_ALL))
        return -EINVAL;
    int found_status;
    struct usage found_usage;
    int found = process_wait(pid, !(options & WNOHANG), &found_status, &found_usage);
    if (found > 0 && ((status && copy_to_user(status, &found_status, sizeof found_status)) ||
                      (usage && report_usage(usage, &found_usage))))
        return -EFAULT;
    return found;
}

int sys_waitpid(int pid, vaddr_t status, uint32_t options)
{
    return sys_wait4(pid, status, options, 0);
}

int sys_getpid(void)
{
    return current_process()->pid;
}

int sys_getppid(void)
{
    return current_process()->parent->pid;
}

int sys_getuid(void)
{
    return 0;
}

/* The live user process with that pid, where 0 is the caller; or NULL. */
static struct process *user_process(int pid)
{
    struct process *process = pid ? process_find(pid) : current_process();
    return process && process->space ? process : NULL;
}

int sys_setpgid(int pid, int group)
{
    struct process *process = user_process(pid);
    if (group < 0)
        return -EINVAL;
    if (!process || (process != current_process() && process->parent != current_process()))
        return -ESRCH;
    process->group = group ? group : process->pid;
    return 0;
}

int sys_getpgid(int pid)
{
    return user_process(pid) ? user_process(pid)->group : -ESRCH;
}

int sys_getpgrp(void)
{
    return sys_getpgid(0);
}

int sys_getpriority(int which, int pid)
{
    struct process *process = user_process(pid);
    if (which != PRIO_PROCESS || !process)
        return which != PRIO_PROCESS ? -EINVAL : -ESRCH;
    return 20 - process->space->nice; /* never negative, so never an error */
}

/* Priority weighs in allocation=priority, not in scheduling. */
int sys_setpriority(int which, int pid, int nice)
{
    int result = sys_getpriority(which, pid);
    if (result < 0)
        return result;
    user_process(pid)->space->nice = MIN(MAX(nice, -20), 19);
    space_changed();
    return 0;
}

int sys_getrusage(int who, vaddr_t usage)
{
    struct process *process = current_process();
    if (who == RUSAGE_CHILDREN)
        return report_usage(usage, &process->children_usage);
    if (who != RUSAGE_SELF)
        return -EINVAL;
    peak_update(process->space);
    struct usage own = process_usage(process);
    return report_usage(usage, &own);
}

int sys_ugetrlimit(uint32_t resource, vaddr_t to)
{
    if (resource >= RESOURCE_COUNT)
        return -EINVAL;
    struct limit limit = limit_get(&current_process()->limits, resource);
    return copy_to_user(to, &limit, sizeof limit);
}

int sys_setrlimit(uint32_t resource, vaddr_t from)
{
    struct limit wanted;
    if (copy_from_user(&wanted, from, sizeof wanted))
        return -EFAULT;
    return resource < RESOURCE_COUNT ? limit_set(&current_process()->limits, resource, wanted)
                                     : -EINVAL;
}

static uint64_t widen_limit(uint32_t limit)
{
    return limit == UNLIMITED ? UINT64_MAX : limit;
}

int sys_prlimit64(int pid, uint32_t resource, vaddr_t from, vaddr_t to)
{
    uint64_t wanted[2];
    if (from && copy_from_user(wanted, from, sizeof wanted))
        return -EFAULT;
    struct process *process = user_process(pid);
    if (!process || resource >= RESOURCE_COUNT)
        return process ? -EINVAL : -ESRCH;
    struct limit before = limit_get(&process->limits, resource);
    int error =
        from ? limit_set(&process->limits, resource,
                         (struct limit){MIN(wanted[0], UNLIMITED), MIN(wanted[1], UNLIMITED)})
             : 0;
    const uint64_t answer[] = {widen_limit(before.soft), widen_limit(before.hard)};
    return error || !to ? error : copy_to_user(to, answer, sizeof answer);
}

/* There is one TLS segment, always flat and writable, so only its base is taken. */
int sys_set_thread_area(vaddr_t descriptor)
{
    struct {
        uint32_t segment, base;
    } request;
    if (copy_from_user(&request, descriptor, sizeof request))
        return -EFAULT;
    request.segment = context_set_tls(&current_process()->context, request.base);
    return copy_to_user(descriptor, &request.segment, sizeof request.segment);
}
