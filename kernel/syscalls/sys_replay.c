/* The system calls of /bin/replay: see lib/abi.h. mm/replay/replay.c acts. */
#include "kernel/process/sched.h"
#include "kernel/process/user.h"
#include "kernel/syscalls/syscall.h"
#include "mm/replay/replay.h"
#include "mm/support/heap.h"

SYSTEM_CALL(SYS_REPLAY_POLICY, sys_replay_policy, vaddr_t text, vaddr_t description,
            vaddr_t message)
{
    struct replay_policy policy;
    struct policy_spec spec;
    char why[MESSAGE_SIZE] = "that is too long for a policy";
    int length = string_from_user(policy.spec, text, sizeof policy.spec);
    if (length == -EFAULT)
        return length;
    if (length < 0 || !policy_spec_parse(policy.spec, &spec, why, sizeof why))
        return explain_to_user(-EINVAL, message, why);
    replay_describe_policy(&spec, &policy);
    return copy_to_user(description, &policy, sizeof policy);
}

SYSTEM_CALL(SYS_REPLAY_START, sys_replay_start, vaddr_t request, vaddr_t message)
{
    struct replay_setup setup;
    char why[MESSAGE_SIZE];
    if (copy_from_user(&setup, request, sizeof setup))
        return -EFAULT;
    setup.spec[sizeof setup.spec - 1] = '\0';
    vaddr_t start;
    int error = replay_start(current_process()->space, &setup, &start, why);
    return error ? explain_to_user(error, message, why) : (int)start;
}

SYSTEM_CALL(SYS_REPLAY_STEP, sys_replay_step, uint32_t page, uint32_t next_use, vaddr_t result,
            uint32_t preset)
{
    struct replay_step step;
    int error = replay_step(current_process()->space, page, next_use, preset, &step);
    return error ? error : copy_to_user(result, &step, sizeof step);
}

static int copy_slots(struct replay_log *log, vaddr_t slots)
{
    size_t size = log->pool->slot_count * sizeof(struct replay_slot);
    struct replay_slot *view = heap_alloc(size);
    if (!view)
        return -ENOMEM;
    replay_log_view(log, view);
    int error = copy_to_user(slots, view, size);
    heap_free(view);
    return error;
}

SYSTEM_CALL(SYS_REPLAY_VIEW, sys_replay_view, vaddr_t slots, vaddr_t events)
{
    struct replay_log *log = replay_log_of(current_process()->space);
    if (!log)
        return -EINVAL;
    int error = slots ? copy_slots(log, slots) : 0;
    size_t size = log->step.event_count * sizeof *log->events;
    return error ? error : copy_to_user(events, log->events, size);
}
