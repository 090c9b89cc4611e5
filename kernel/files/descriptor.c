#include "kernel/files/descriptor.h"

#include "kernel/files/record_lock.h"
#include "kernel/process/sleep.h"
#include "lib/linux.h"
#include "mm/support/heap.h"

static unsigned pollers;

struct stream *stream_create(const struct stream_kind *kind, uint32_t flags)
{
    struct stream *stream = heap_alloc(sizeof *stream);
    if (stream)
        *stream = (struct stream){kind, .references = 1,
                                  .flags = flags & (O_ACCMODE | O_APPEND | O_NONBLOCK)};
    return stream;
}

static void stream_put(struct stream *stream)
{
    if (--stream->references > 0)
        return;
    if (stream->kind->close)
        stream->kind->close(stream);
    heap_free(stream->name);
    heap_free(stream->text);
    heap_free(stream);
}

int64_t stream_base(const struct stream *stream, int whence)
{
    if (whence == SEEK_END)
        return stream->file ? stream->file->contents->size : 0;
    return whence == SEEK_SET ? 0 : whence == SEEK_CUR ? (int64_t)stream->offset : -1;
}

uint32_t stream_events(struct stream *stream)
{
    return stream->kind->events ? stream->kind->events(stream) : POLL_READABLE | POLL_WRITABLE;
}

void stream_changed(const void *event)
{
    sched_wake_all(event);
    if (pollers)
        sched_wake_all(&pollers);
}

bool stream_wait_for_any(uint64_t deadline)
{
    pollers++;
    bool undisturbed = sched_wait(&pollers, deadline);
    pollers--;
    return undisturbed;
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
    if (stream->file)
        record_lock_drop_all(stream->file, current_process()->pid);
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

void descriptors_close_all(bool only_for_exec)
{
    const struct descriptors *table = &current_process()->descriptors;
    for (int i = 0; i < MAX_DESCRIPTORS; i++)
        if (table->streams[i] && (!only_for_exec || bitmap_get(table->close_on_exec, i)))
            descriptor_close(i);
}
