/* poll. A process joins the pollers of each stream, and looks at all again when one changes. */
#include "arch/x86/timer.h"
#include "kernel/files/descriptor.h"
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

/* As sched_wait, until one of the streams may have changed. */
static bool wait_for_change(const struct linux_pollfd *entries, struct poller *pollers,
                            uint32_t count, uint64_t deadline)
{
    for (uint32_t i = 0; i < count; i++) {
        struct stream *stream = descriptor_stream(entries[i].descriptor);
        pollers[i] = (struct poller){LIST_INIT(pollers[i].link), pollers};
        if (stream && stream->pollers)
            list_push_back(stream->pollers, &pollers[i].link);
    }
    bool undisturbed = sched_wait(pollers, deadline);
    for (uint32_t i = 0; i < count; i++)
        list_remove(&pollers[i].link);
    return undisturbed;
}

static int wait_until_ready(struct linux_pollfd *entries, uint32_t count, uint64_t deadline)
{
    struct poller *pollers = (void *)(entries + count);
    for (bool undisturbed = true;;
         undisturbed = wait_for_change(entries, pollers, count, deadline)) {
        int ready = count_ready(entries, count);
        if (ready || timer_now() >= deadline)
            return ready;
        if (!undisturbed)
            return -EINTR_FOR_GOOD;
    }
}

SYSTEM_CALL(168, sys_poll, vaddr_t vector, uint32_t count, int milliseconds)
{
    if (count > MAX_DESCRIPTORS)
        return -EINVAL;
    size_t size = count * sizeof(struct linux_pollfd);
    struct linux_pollfd *entries =
        heap_alloc(size + count * sizeof(struct poller)); /* those follow */
    int result = entries ? copy_from_user(entries, vector, size) : -ENOMEM;
    if (!result)
        result = wait_until_ready(
            entries, count, milliseconds < 0 ? FOREVER : timer_now() + milliseconds * NS_PER_MS);
    if (result >= 0 && copy_to_user(vector, entries, size))
        result = -EFAULT;
    heap_free(entries);
    return result;
}
