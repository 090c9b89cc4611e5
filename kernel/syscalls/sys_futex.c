/*
 * futex: sleeping until a word of memory changes. A word of shared memory is known by its place in
 * its object, not by its frame, so its page may go to swap and come back while someone waits.
 */
#include "arch/x86/timer.h"
#include "kernel/process/missing.h"
#include "kernel/process/sleep.h"
#include "kernel/process/user.h"
#include "kernel/syscalls/syscall.h"
#include "mm/calls/memory.h"

#define FUTEX_WAIT           0
#define FUTEX_WAKE           1
#define FUTEX_WAIT_BITSET    9
#define FUTEX_WAKE_BITSET    10
#define FUTEX_PRIVATE        128
#define FUTEX_CLOCK_REALTIME 256 /* which is the same as the monotonic clock here */

struct waiter {
    struct list link; /* in `waiters` until it is woken */
    struct shared_place word;
    uint32_t bits; /* a wake must have one of these */
};

static struct list waiters = LIST_INIT(waiters);

static int identify(vaddr_t address, bool is_private, struct shared_place *word)
{
    struct space *space = current_process()->space;
    const struct region *region = region_find(space, address);
    if (address % sizeof(uint32_t))
        return -EINVAL;
    if (is_private || (region && !region->shared))
        *word = (struct shared_place){space, address};
    else if (!region)
        return -EFAULT;
    else
        *word = mmap_shared_place(space, address);
    return 0;
}

/* Nothing sleeps between the look at the word and joining the queue, so no wake can be missed. */
static NOT_INLINED int wait(struct waiter *waiter, vaddr_t address, uint32_t expected,
                            uint64_t deadline)
{
    uint32_t found;
    if (copy_from_user(&found, address, sizeof found))
        return -EFAULT;
    if (found != expected)
        return -EAGAIN;
    list_push_back(&waiters, &waiter->link);
    bool undisturbed = true;
    while (!list_empty(&waiter->link) && undisturbed && timer_now() < deadline)
        undisturbed = sched_wait(waiter, deadline);
    if (list_empty(&waiter->link))
        return 0;
    list_remove(&waiter->link);
    return undisturbed ? -ETIMEDOUT : deadline == FOREVER ? -EINTR : -EINTR_FOR_GOOD;
}

static int wake(struct shared_place word, uint32_t bits, int most)
{
    int woken = 0;
    list_for_each_safe(waiter, &waiters, struct waiter, link) {
        if (waiter->word.home != word.home || waiter->word.offset != word.offset ||
            !(waiter->bits & bits))
            continue;
        list_remove(&waiter->link);
        sched_wake_all(waiter);
        if (++woken >= most)
            break;
    }
    return woken;
}

SYSTEM_CALL(240, sys_futex, vaddr_t address, uint32_t operation, uint32_t value, vaddr_t timeout,
            vaddr_t unused, uint32_t bits)
{
    uint32_t command = operation & ~(FUTEX_PRIVATE | FUTEX_CLOCK_REALTIME);
    bool has_bits = command == FUTEX_WAIT_BITSET || command == FUTEX_WAKE_BITSET;
    if (!has_bits && command > FUTEX_WAKE)
        return missing(-ENOSYS, "futex operation %u: PageLab's futex only waits and wakes",
                       command);
    struct waiter waiter = {.bits = has_bits ? bits : UINT32_MAX};
    int error = waiter.bits ? identify(address, operation & FUTEX_PRIVATE, &waiter.word) : -EINVAL;
    if (error)
        return error;
    if (command == FUTEX_WAKE || command == FUTEX_WAKE_BITSET)
        return wake(waiter.word, waiter.bits, (int)value);

    uint64_t deadline = FOREVER;
    if (timeout)
        error = deadline_from_user(&deadline, timeout, has_bits);
    return error ? error : wait(&waiter, address, value, deadline);
}
