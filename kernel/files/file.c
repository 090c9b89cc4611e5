#include "kernel/files/file.h"

#include "arch/x86/physical.h"
#include "arch/x86/timer.h"
#include "kernel/process/sched.h"
#include "kernel/process/user.h"
#include "lib/linux.h"
#include "mm/calls/file_io.h"

/*
 * Each piece passes through a buffer in the kernel. Copying straight between the file's frame and
 * user memory would hold one frame while faulting for another, and that can deadlock.
 */
struct transfer {
    struct object *contents;
    uint32_t *offset;
    vaddr_t user;
    void *buffer;
};

static int read_piece(const struct transfer *io, size_t size)
{
    int count = file_io_read(io->contents, current_process()->space, *io->offset, io->buffer, size);
    return count > 0 && copy_to_user(io->user, io->buffer, count) ? -EFAULT : count;
}

static int write_piece(const struct transfer *io, size_t size)
{
    size = MIN(size, PAGE_SIZE - *io->offset % PAGE_SIZE);
    if (copy_from_user(io->buffer, io->user, size))
        return -EFAULT;
    return file_io_write(io->contents, current_process()->space, *io->offset, io->buffer, size);
}

/* A piece ends where a page of user memory does, so all that precedes a bad page is moved. */
static int transfer(struct transfer io, size_t size, int (*piece)(const struct transfer *, size_t))
{
    io.buffer = kernel_page_alloc();
    if (!io.buffer)
        return -ENOMEM;
    size_t done = 0;
    int count = 0;
    while (done < size && sched_checkpoint() &&
           (count = piece(&io, MIN(size - done, PAGE_SIZE - io.user % PAGE_SIZE))) > 0) {
        done += count;
        io.user += count;
        *io.offset += count;
    }
    kernel_page_free(io.buffer);
    return done ? (int)done : count;
}

int file_read(const struct stream *stream, uint32_t *offset, vaddr_t to, size_t size)
{
    struct file *file = stream->file;
    if (!lock_take(&file->locked, UNTIL_KILLED))
        return -EINTR;
    file->contents->advice = stream->advice;
    int result = transfer((struct transfer){file->contents, offset, to}, size, read_piece);
    file->contents->advice = 0;
    file->accessed = timer_now();
    lock_release(&file->locked);
    return result;
}

int file_write(const struct stream *stream, uint32_t *offset, vaddr_t from, size_t size)
{
    struct file *file = stream->file;
    if (!lock_take(&file->locked, UNTIL_KILLED))
        return -EINTR;
    if (stream->flags & O_APPEND)
        *offset = file->contents->size;
    int result = transfer((struct transfer){file->contents, offset, from}, size, write_piece);
    if (result > 0)
        file_note_modified(file);
    lock_release(&file->locked);
    if (stream->flags & O_SYNC)
        file_io_sync(file->contents);
    return result;
}

int file_resize(struct file *file, int64_t size, enum resizing how)
{
    if (size < 0 || size > FILE_MAX_SIZE)
        return size < 0 ? -EINVAL : -EFBIG;
    file_get(file); /* it may be unlinked while we sleep */
    int error = -EINTR;
    if (lock_take(&file->locked, UNTIL_KILLED)) {
        if (how == ONLY_GROW)
            size = MAX(size, file->contents->size);
        error = file_io_resize(file->contents, current_process()->space, (uint32_t)size);
        file_note_modified(file);
        lock_release(&file->locked);
    }
    file_put(file);
    return error;
}

static int stream_read(struct stream *stream, vaddr_t to, size_t size)
{
    return file_read(stream, &stream->offset, to, size);
}

static int stream_write(struct stream *stream, vaddr_t from, size_t size)
{
    return file_write(stream, &stream->offset, from, size);
}

static void stream_close(struct stream *stream)
{
    if (stream->file)
        file_put(stream->file);
}

/* A file that has lost its name lasts only because it is open. */
static uint32_t stream_bytes(const struct stream *stream)
{
    const struct file *file = stream->file;
    bool has_name = !file || !list_empty(&file->link);
    return has_name ? 0 : file->contents->holdings / file->contents->references / file->references;
}

const struct stream_kind file_stream = {S_IFREG,      stream_read,           stream_write,
                                        stream_close, .bytes = stream_bytes, .seekable = true};
