#include "kernel/files/descriptor.h"

#include "kernel/files/record_lock.h"
#include "kernel/process/sleep.h"
#include "lib/linux.h"
#include "mm/support/heap.h"

struct stream *stream_create(const struct stream_kind *kind, uint32_t flags)
{
    struct stream *stream = heap_alloc(sizeof *stream);
    if (stream)
        *stream = (struct stream){kind, .references = 1, .pollers = kind->pollers,
                                  .flags = flags & (O_ACCMODE | O_APPEND | O_NONBLOCK | O_SYNC)};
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

void stream_changed(struct list *pollers)
{
    sched_wake_all(pollers);
    list_for_each(poller, pollers, struct poller, link)
        sched_wake_all(poller->event);
}

bool lock_take(bool *locked, enum patience patience)
{
    while (*locked)
        if (!(patience == UNTIL_KILLED ? sched_wait_firmly(locked) : sched_wait(locked, FOREVER)))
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

int descriptor_add(struct stream *stream, int least, uint32_t flags)
{
    struct descriptors *table = &current_process()->descriptors;
    int limit = (int)current_process()->limits.descriptors.soft;
    for (int descriptor = least; descriptor < limit; descriptor++) {
        if (table->streams[descriptor])
            continue;
        table->streams[descriptor] = stream;
        stream->references++;
        (flags & O_CLOEXEC ? bitmap_set : bitmap_clear)(table->close_on_exec, descriptor);
        return descriptor;
    }
    return -EMFILE;
}

int descriptor_add_new(struct stream *stream, uint32_t flags)
{
    if (!stream)
        return -ENOMEM;
    int descriptor = descriptor_add(stream, 0, flags);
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

void descriptors_close_all(void)
{
    for (int i = 0; i < MAX_DESCRIPTORS; i++)
        if (current_process()->descriptors.streams[i])
            descriptor_close(i);
}

void descriptors_close_for_exec(void)
{
    for (int i = 0; i < MAX_DESCRIPTORS; i++)
        if (bitmap_get(current_process()->descriptors.close_on_exec, i))
            descriptor_close(i);
}

uint32_t descriptors_bytes(const struct process *process)
{
    uint32_t bytes = process->record_locks * heap_bytes_for(sizeof(struct record_lock));
    for (int i = 0; i < MAX_DESCRIPTORS; i++) {
        const struct stream *stream = process->descriptors.streams[i];
        if (!stream)
            continue;
        uint32_t contents = stream->kind->bytes ? stream->kind->bytes(stream) : stream->text_size;
        bytes += (sizeof *stream + contents) / stream->references;
    }
    return bytes;
}
