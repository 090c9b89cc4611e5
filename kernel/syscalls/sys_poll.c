/* poll. Whenever any stream changes, all who poll look at their descriptors again. */
#include "arch/x86/timer.h"
#include "kernel/process/sleep.h"
#include "kernel/process/user.h"
#include "kernel/syscalls/syscall.h"
#include "mm/support/heap.h"

struct linux_pollfd {
    int descriptor;
    uint16_t wanted, found;
};

static int count_ready(struct linux_pollfd *entries, uint32_t count)
{
    int ready = 0;
    for (struct linux_pollfd *entry = entries; entry < entries + count; entry++) {
        struct stream *stream = descriptor_stream(entry->descriptor);
        if (stream)
            entry->found = stream_events(stream) & (entry->wanted | POLLERR | POLLHUP);
        else
            entry->found = entry->descriptor < 0 ? 0 : POLLNVAL;
        ready += entry->found != 0;
    }
    return ready;
}

static int wait_until_ready(struct linux_pollfd *entries, uint32_t count, uint64_t deadline)
{
    for (bool undisturbed = true;; undisturbed = stream_wait_for_any(deadline)) {
        int ready = count_ready(entries, count);
        if (ready || timer_now() >= deadline)
            return ready;
        if (!undisturbed)
            return -EINTR;
    }
}

int sys_poll(vaddr_t vector, uint32_t count, int milliseconds)
{
    if (count > MAX_DESCRIPTORS)
        return -EINVAL;
    size_t size = count * sizeof(struct linux_pollfd);
    struct linux_pollfd *entries = heap_alloc(size);
    int result = entries ? copy_from_user(entries, vector, size) : -ENOMEM;
    if (!result)
        result = wait_until_ready(
            entries, count, milliseconds < 0 ? FOREVER : timer_now() + milliseconds * NS_PER_MS);
    if (result >= 0 && copy_to_user(vector, entries, size))
        result = -EFAULT;
    heap_free(entries);
    return result;
}
