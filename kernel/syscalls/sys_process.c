/* System calls about processes. */
#include "kernel/files/store.h"
#include "kernel/lifecycle/exec.h"
#include "kernel/lifecycle/lifecycle.h"
#include "kernel/lifecycle/vfork.h"
#include "kernel/process/limits.h"
#include "kernel/process/missing.h"
#include "kernel/process/sched.h"
#include "kernel/process/user.h"
#include "kernel/syscalls/syscall.h"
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

SYSTEM_CALL(1, sys_exit, int status)
{
    process_exit((status & 0xff) << 8);
}
SAME_CALL(252, exit_group, sys_exit);

/* Only the uses that fork, vfork and posix_spawn make of it. Only threads need CLEARTID. */
SYSTEM_CALL(120, sys_clone, uint32_t flags, vaddr_t stack, vaddr_t unused, vaddr_t tls,
            vaddr_t child_pid)
{
    uint32_t special = flags & ~(CLONE_SIGNAL | CLONE_CHILD_CLEARTID | CLONE_CHILD_SETTID);
    bool lends = special == (CLONE_VM | CLONE_VFORK);
    if (special && !lends)
        return special & CLONE_VM
                   ? missing(-ENOSYS, "clone with CLONE_VM: PageLab has no threads")
                   : missing(-ENOSYS, "clone with flags 0x%x: PageLab has only fork and vfork",
                             special);
    if ((flags & CLONE_SIGNAL) != SIGCHLD)
        missing(0, "clone with signal %u: PageLab always sends SIGCHLD", flags & CLONE_SIGNAL);
    struct process *child = process_fork(lends ? MEMORY_EMPTY : MEMORY_SHARED);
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

SYSTEM_CALL(190, sys_vfork, void)
{
    return sys_clone(CLONE_VM | CLONE_VFORK | SIGCHLD, 0, 0, 0, 0);
}

SYSTEM_CALL(2, sys_fork, void)
{
    return sys_clone(SIGCHLD, 0, 0, 0, 0);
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

SYSTEM_CALL(11, sys_execve, vaddr_t path, vaddr_t argv, vaddr_t envp)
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

SYSTEM_CALL(114, sys_wait4, int pid, vaddr_t status, uint32_t options, vaddr_t usage)
{
    uint32_t unknown = options & ~(WNOHANG | WUNTRACED | WCONTINUED | WAIT_ALL);
    if (unknown)
        return missing_flags("wait4", unknown);
    int found_status;
    struct usage found_usage;
    int found = process_wait(pid, options, &found_status, &found_usage);
    if (found > 0 && ((status && copy_to_user(status, &found_status, sizeof found_status)) ||
                      (usage && report_usage(usage, &found_usage))))
        return -EFAULT;
    return found;
}

SYSTEM_CALL(7, sys_waitpid, int pid, vaddr_t status, uint32_t options)
{
    return sys_wait4(pid, status, options, 0);
}

SYSTEM_CALL(20, sys_getpid, void)
{
    return current_process()->pid;
}
SAME_CALL(224, gettid, sys_getpid);
SAME_CALL(258, set_tid_address, sys_getpid);

SYSTEM_CALL(64, sys_getppid, void)
{
    return current_process()->parent->pid;
}

SYSTEM_CALL(199, sys_getuid32, void)
{
    return 0;
}
SAME_CALL(200, getgid32, sys_getuid32);
SAME_CALL(201, geteuid32, sys_getuid32);
SAME_CALL(202, getegid32, sys_getuid32);

/* The live user process with that pid, where 0 is the caller; or NULL. */
static struct process *user_process(int pid)
{
    struct process *process = pid ? process_find(pid) : current_process();
    return process && process->space ? process : NULL;
}

SYSTEM_CALL(57, sys_setpgid, int pid, int group)
{
    struct process *process = user_process(pid);
    if (group < 0)
        return -EINVAL;
    if (!process || (process != current_process() && process->parent != current_process()))
        return -ESRCH;
    process->group = group ? group : process->pid;
    return 0;
}

SYSTEM_CALL(132, sys_getpgid, int pid)
{
    return user_process(pid) ? user_process(pid)->group : -ESRCH;
}

SYSTEM_CALL(65, sys_getpgrp, void)
{
    return sys_getpgid(0);
}

SYSTEM_CALL(96, sys_getpriority, int which, int pid)
{
    struct process *process = user_process(pid);
    if (which != PRIO_PROCESS)
        return missing(-EINVAL, "the priority of a group or user: PageLab has only PRIO_PROCESS");
    return !process ? -ESRCH : 20 - process->space->nice; /* never negative, so never an error */
}

/* Priority weighs in allocation=priority, not in scheduling. */
SYSTEM_CALL(97, sys_setpriority, int which, int pid, int nice)
{
    int result = sys_getpriority(which, pid);
    if (result < 0)
        return result;
    user_process(pid)->space->nice = MIN(MAX(nice, -20), 19);
    space_changed();
    return 0;
}

SYSTEM_CALL(242, sys_sched_getaffinity, int pid, size_t size, vaddr_t to)
{
    const struct process *process = user_process(pid);
    if (!process || size == 0 || size % sizeof(uint32_t))
        return process ? -EINVAL : -ESRCH;
    uint32_t cpus = process->allowed_cpus % (1u << cpu_count);
    return copy_to_user(to, &cpus, sizeof cpus) ? -EFAULT : (int)sizeof cpus;
}

SYSTEM_CALL(241, sys_sched_setaffinity, int pid, size_t size, vaddr_t from)
{
    uint32_t cpus = 0;
    if (copy_from_user(&cpus, from, MIN(size, sizeof cpus)))
        return -EFAULT;
    struct process *process = user_process(pid);
    if (!process || cpus % (1u << cpu_count) == 0)
        return process ? -EINVAL : -ESRCH;
    sched_confine(process, cpus);
    return 0;
}

SYSTEM_CALL(60, sys_umask, uint32_t mask)
{
    uint32_t before = current_process()->umask;
    current_process()->umask = mask & 0777;
    return (int)before;
}

SYSTEM_CALL(77, sys_getrusage, int who, vaddr_t usage)
{
    struct process *process = current_process();
    if (who == RUSAGE_CHILDREN)
        return report_usage(usage, &process->children_usage);
    if (who != RUSAGE_SELF && who != RUSAGE_THREAD)
        return -EINVAL;
    struct usage own = process_usage(process);
    return report_usage(usage, &own);
}

SYSTEM_CALL(191, sys_ugetrlimit, uint32_t resource, vaddr_t to)
{
    if (resource >= RESOURCE_COUNT)
        return -EINVAL;
    struct limit limit = limit_get(&current_process()->limits, resource);
    return copy_to_user(to, &limit, sizeof limit);
}

SYSTEM_CALL(75, sys_setrlimit, uint32_t resource, vaddr_t from)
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

SYSTEM_CALL(340, sys_prlimit64, int pid, uint32_t resource, vaddr_t from, vaddr_t to)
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
SYSTEM_CALL(243, sys_set_thread_area, vaddr_t descriptor)
{
    struct {
        uint32_t segment, base;
    } request;
    if (copy_from_user(&request, descriptor, sizeof request))
        return -EFAULT;
    request.segment = context_set_tls(&current_process()->context, request.base);
    return copy_to_user(descriptor, &request.segment, sizeof request.segment);
}
