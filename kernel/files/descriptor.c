#include "kernel/files/descriptor.h"

#include "kernel/process/sched.h"
#include "lib/linux.h"
#include "mm/support/heap.h"

struct stream *stream_create(const struct stream_kind *kind, uint32_t flags)
{
    struct stream *stream = heap_alloc(sizeof *stream);
    if (stream)
        *stream = (struct stream){kind, .references = 1, .flags = flags & (O_ACCMODE | O_APPEND)};
    return stream;
}

static void stream_put(struct stream *stream)
{
    if (--stream->references > 0)
        return;
    if (stream->kind->close)
        stream->kind->close(stream);
    heap_free(stream);
}

bool lock_take(bool *locked, bool firmly)
{
    while (*locked)
        if (!(firmly ? sched_wait_firmly(locked) : sched_wait(locked, FOREVER)))
            return false;
    *locked = true;
    return true;
}

void lock_release(bool *locked)
{
    *locked = false;
    sched_wake_all(locked);
}

struct stream *descriptor_stream(int descriptor)
{
    if (descriptor < 0 || descriptor >= MAX_DESCRIPTORS)
        return NULL;
    return current_process()->descriptors.streams[descriptor];
}

int descriptor_add(struct stream *stream, int least, bool close_on_exec)
{
    struct descriptors *table = &current_process()->descriptors;
    int limit = (int)current_process()->limits.descriptors.soft;
    for (int descriptor = least; descriptor < limit; descriptor++) {
        if (table->streams[descriptor])
            continue;
        table->streams[descriptor] = stream;
        stream->references++;
        (close_on_exec ? bitmap_set : bitmap_clear)(table->close_on_exec, descriptor);
        return descriptor;
    }
    return -EMFILE;
}

int descriptor_add_new(struct stream *stream, bool close_on_exec)
{
    if (!stream)
        return -ENOMEM;
    int descriptor = descriptor_add(stream, 0, close_on_exec);
    stream_put(stream);
    return descriptor;
}

int descriptor_close(int descriptor)
{
    struct stream *stream = descriptor_stream(descriptor);
    if (!stream)
        return -EBADF;
    current_process()->descriptors.streams[descriptor] = NULL;
    stream_put(stream);
    return 0;
}

void descriptors_copy(struct descriptors *to, const struct descriptors *from)
{
    *to = *from;
    for (int i = 0; i < MAX_DESCRIPTORS; i++)
        if (to->streams[i])
            to->streams[i]->references++;
}

void descriptors_close_all(struct descriptors *table, bool only_for_exec)
{
    for (int i = 0; i < MAX_DESCRIPTORS; i++) {
        if (table->streams[i] && (!only_for_exec || bitmap_get(table->close_on_exec, i))) {
            stream_put(table->streams[i]);
            table->streams[i] = NULL;
        }
    }
}
