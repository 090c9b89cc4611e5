/* Each end is one stream, and a stream's lock admits one process at a time. */
#include "kernel/files/pipe.h"

#include "arch/x86/physical.h"
#include "kernel/process/sleep.h"
#include "kernel/process/user.h"
#include "kernel/signals/signal.h"
#include "lib/linux.h"
#include "mm/support/heap.h"

#define PIPE_PAGES 16
#define PIPE_SIZE  (PIPE_PAGES * PAGE_SIZE)

struct pipe {
    uint32_t read, written; /* bytes so far */
    unsigned open_ends;
    struct list pollers;
    char *pages[PIPE_PAGES]; /* a ring, each page of which is allocated when it is first needed */
};

static char **page_at(struct pipe *pipe, uint32_t position)
{
    return &pipe->pages[position / PAGE_SIZE % PIPE_PAGES];
}

static bool pipe_is_drained(struct stream *stream)
{
    return stream->pipe->read == stream->pipe->written;
}

static uint32_t room_in(const struct pipe *pipe)
{
    return PIPE_SIZE - (pipe->written - pipe->read);
}

/* As on Linux, a pipe counts as writable only when a whole page would fit. */
static uint32_t pipe_events(struct stream *stream)
{
    bool is_alone = stream->pipe->open_ends < 2;
    if ((stream->flags & O_ACCMODE) == O_RDONLY)
        return (pipe_is_drained(stream) ? 0 : POLL_READABLE) | (is_alone ? POLLHUP : 0);
    return (room_in(stream->pipe) >= PAGE_SIZE ? POLL_WRITABLE : 0) | (is_alone ? POLLERR : 0);
}

static int pipe_read(struct stream *stream, vaddr_t to, size_t size)
{
    struct pipe *pipe = stream->pipe;
    while (size && !pipe_events(stream))
        if (!sched_wait(&pipe->pollers, FOREVER) && !pipe_events(stream))
            return -EINTR;
    size_t done = 0;
    while (done < size && !pipe_is_drained(stream)) {
        uint32_t at = pipe->read % PAGE_SIZE;
        size_t count = MIN(MIN(size - done, pipe->written - pipe->read), PAGE_SIZE - at);
        if (copy_to_user(to + done, *page_at(pipe, pipe->read) + at, count))
            return done ? (int)done : -EFAULT;
        pipe->read += count;
        done += count;
        stream_changed(&pipe->pollers);
    }
    return (int)done;
}

static int pipe_write(struct stream *stream, vaddr_t from, size_t size)
{
    struct pipe *pipe = stream->pipe;
    size_t done = 0;
    while (done < size) {
        if (pipe->open_ends < 2) {
            signal_send(current_process(), &(struct linux_siginfo){SIGPIPE});
            return done ? (int)done : -EPIPE;
        }
        uint32_t at = pipe->written % PAGE_SIZE;
        size_t count = MIN(MIN(size - done, room_in(pipe)), PAGE_SIZE - at);
        if (!count && (stream->flags & O_NONBLOCK))
            return done ? (int)done : -EAGAIN;
        if (!count && !sched_wait(&pipe->pollers, FOREVER))
            return done ? (int)done : -EINTR;
        char **page = page_at(pipe, pipe->written);
        if (!*page && !(*page = kernel_page_alloc()))
            return done ? (int)done : -ENOMEM;
        if (copy_from_user(*page + at, from + done, count))
            return done ? (int)done : -EFAULT;
        pipe->written += count;
        done += count;
        if (count)
            stream_changed(&pipe->pollers);
    }
    return (int)done;
}

static void drop_end(struct pipe *pipe)
{
    stream_changed(&pipe->pollers);
    if (--pipe->open_ends == 0) {
        for (unsigned i = 0; i < PIPE_PAGES && pipe->pages[i]; i++)
            kernel_page_free(pipe->pages[i]);
        heap_free(pipe);
    }
}

static void pipe_close(struct stream *stream)
{
    drop_end(stream->pipe);
}

static uint32_t pipe_bytes(const struct stream *stream)
{
    uint32_t bytes = sizeof *stream->pipe;
    for (unsigned i = 0; i < PIPE_PAGES && stream->pipe->pages[i]; i++)
        bytes += PAGE_SIZE;
    return bytes / stream->pipe->open_ends;
}

static const struct stream_kind pipe_stream = {S_IFIFO,    pipe_read,   pipe_write,
                                               pipe_close, pipe_events, pipe_bytes};

static int open_end(struct pipe *pipe, uint32_t flags)
{
    struct stream *stream = stream_create(&pipe_stream, flags);
    if (!stream) {
        drop_end(pipe);
        return -ENOMEM;
    }
    stream->pipe = pipe;
    stream->pollers = &pipe->pollers;
    return descriptor_add_new(stream, flags & O_CLOEXEC);
}

int pipe_open(int descriptors[2], uint32_t flags)
{
    struct pipe *pipe = heap_alloc(sizeof *pipe);
    if (!pipe)
        return -ENOMEM;
    *pipe = (struct pipe){.open_ends = 2, .pollers = LIST_INIT(pipe->pollers)};
    descriptors[0] = open_end(pipe, O_RDONLY | flags);
    descriptors[1] = open_end(pipe, O_WRONLY | flags);
    int error = MIN(MIN(descriptors[0], descriptors[1]), 0);
    if (error) {
        descriptor_close(descriptors[0]);
        descriptor_close(descriptors[1]);
    }
    return error;
}
