/* System calls on descriptors. */
#include "kernel/files/pipe.h"
#include "kernel/files/tty.h"
#include "kernel/paths/path.h"
#include "kernel/process/missing.h"
#include "kernel/process/user.h"
#include "kernel/syscalls/syscall.h"
#include "mm/calls/file_io.h"

#define MAX_VECTOR 1024

/* The stream, if it is open for that access. */
static struct stream *stream_for(int descriptor, enum access access)
{
    struct stream *stream = descriptor_stream(descriptor);
    uint32_t excluded = access == ACCESS_WRITE ? O_RDONLY : O_WRONLY;
    return stream && (stream->flags & O_ACCMODE) != excluded ? stream : NULL;
}

static bool would_wait(struct stream *stream, enum access access)
{
    uint32_t wanted = access == ACCESS_WRITE ? POLL_WRITABLE : POLL_READABLE;
    return !(stream_events(stream) & (wanted | POLLERR | POLLHUP));
}

/* With an offset `at`, the stream's own is left as it was. */
static int transfer(int descriptor, vaddr_t buffer, size_t size, enum access access,
                    const uint32_t *at)
{
    struct stream *stream = stream_for(descriptor, access);
    if (!stream)
        return -EBADF;
    if (!is_user_range(buffer, size) || size > INT32_MAX)
        return -EFAULT;
    if ((stream->flags & O_NONBLOCK) && size && would_wait(stream, access))
        return -EAGAIN;
    if (!lock_take(&stream->locked, stream->kind->events ? UNTIL_SIGNALLED : UNTIL_KILLED))
        return -EINTR;
    uint32_t own_offset = stream->offset;
    if (at)
        stream->offset = *at;
    int result =
        (access == ACCESS_WRITE ? stream->kind->write : stream->kind->read)(stream, buffer, size);
    if (at)
        stream->offset = own_offset;
    lock_release(&stream->locked);
    return result;
}

SYSTEM_CALL(3, sys_read, int descriptor, vaddr_t to, size_t size)
{
    return transfer(descriptor, to, size, ACCESS_READ, NULL);
}

SYSTEM_CALL(4, sys_write, int descriptor, vaddr_t from, size_t size)
{
    return transfer(descriptor, from, size, ACCESS_WRITE, NULL);
}

static int transfer_vector(int descriptor, vaddr_t vector, uint32_t count, enum access access)
{
    if (count > MAX_VECTOR)
        return -EINVAL;
    int done = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct {
            vaddr_t start;
            size_t size;
        } part;
        int result = copy_from_user(&part, vector + i * sizeof part, sizeof part);
        if (result == 0)
            result = transfer(descriptor, part.start, MIN(part.size, (size_t)(INT32_MAX - done)),
                              access, NULL);
        if (result < 0)
            return done ? done : result;
        done += result;
        if ((size_t)result < part.size ||
            (access == ACCESS_READ && done && would_wait(descriptor_stream(descriptor), access)))
            break;
    }
    return done;
}

SYSTEM_CALL(145, sys_readv, int descriptor, vaddr_t vector, uint32_t count)
{
    return transfer_vector(descriptor, vector, count, ACCESS_READ);
}

SYSTEM_CALL(146, sys_writev, int descriptor, vaddr_t vector, uint32_t count)
{
    return transfer_vector(descriptor, vector, count, ACCESS_WRITE);
}

static int transfer_at(int descriptor, vaddr_t buffer, size_t size, int64_t at, enum access access)
{
    struct stream *stream = descriptor_stream(descriptor);
    if (at < 0)
        return -EINVAL;
    if (stream && !stream->kind->seekable)
        return -ESPIPE;
    if (!stream || !stream_for(descriptor, access))
        return -EBADF;
    uint32_t offset = (uint32_t)MIN(at, FILE_MAX_SIZE);
    if (!stream->file)
        return transfer(descriptor, buffer, size, access, &offset);
    return (access == ACCESS_WRITE ? file_write : file_read)(stream, &offset, buffer, size);
}

SYSTEM_CALL(180, sys_pread64, int descriptor, vaddr_t to, size_t size, uint32_t low, int32_t high)
{
    return transfer_at(descriptor, to, size, join_halves(low, high), ACCESS_READ);
}

SYSTEM_CALL(181, sys_pwrite64, int descriptor, vaddr_t from, size_t size, uint32_t low,
            int32_t high)
{
    return transfer_at(descriptor, from, size, join_halves(low, high), ACCESS_WRITE);
}

SYSTEM_CALL(19, sys_lseek, int descriptor, int32_t offset, int whence)
{
    struct stream *stream = descriptor_stream(descriptor);
    if (!stream || !stream->kind->seekable)
        return stream ? -ESPIPE : -EBADF;
    int64_t base = stream_base(stream, whence), target = base + offset;
    if (base < 0 || target < 0 || target > FILE_MAX_SIZE)
        return -EINVAL;
    stream->offset = (uint32_t)target;
    return (int)target;
}

SYSTEM_CALL(140, sys_llseek, int descriptor, int32_t high, uint32_t low, vaddr_t result, int whence)
{
    int64_t offset = join_halves(low, high);
    int64_t target =
        offset == (int32_t)offset ? sys_lseek(descriptor, (int32_t)offset, whence) : -EINVAL;
    return target < 0 ? (int)target : copy_to_user(result, &target, sizeof target);
}

SYSTEM_CALL(6, sys_close, int descriptor)
{
    return descriptor_close(descriptor);
}

SYSTEM_CALL(41, sys_dup, int descriptor)
{
    struct stream *stream = descriptor_stream(descriptor);
    return stream ? descriptor_add(stream, 0, 0) : -EBADF;
}

SYSTEM_CALL(330, sys_dup3, int descriptor, int copy, uint32_t flags)
{
    struct stream *stream = descriptor_stream(descriptor);
    if (copy == descriptor || (flags & ~O_CLOEXEC))
        return -EINVAL;
    if (!stream || (uint32_t)copy >= current_process()->limits.descriptors.soft)
        return -EBADF;
    descriptor_close(copy);
    return descriptor_add(stream, copy, flags & O_CLOEXEC);
}

SYSTEM_CALL(63, sys_dup2, int descriptor, int copy)
{
    if (copy == descriptor)
        return descriptor_stream(descriptor) ? copy : -EBADF;
    return sys_dup3(descriptor, copy, 0);
}

SYSTEM_CALL(331, sys_pipe2, vaddr_t descriptors, uint32_t flags)
{
    int ends[2];
    uint32_t unknown = flags & ~(O_CLOEXEC | O_NONBLOCK);
    int error = unknown ? missing_flags("pipe2", unknown) : pipe_open(ends, flags);
    if (error || !copy_to_user(descriptors, ends, sizeof ends))
        return error;
    descriptor_close(ends[0]);
    descriptor_close(ends[1]);
    return -EFAULT;
}

SYSTEM_CALL(42, sys_pipe, vaddr_t descriptors)
{
    return sys_pipe2(descriptors, 0);
}

SYSTEM_CALL(220, sys_getdents64, int descriptor, vaddr_t to, size_t size)
{
    struct stream *stream = descriptor_stream(descriptor);
    if (!stream || stream->kind != &directory_stream)
        return stream ? -ENOTDIR : -EBADF;
    return directory_read(stream, to, size, path_list);
}

SYSTEM_CALL(54, sys_ioctl, int descriptor, uint32_t request, vaddr_t argument)
{
    struct stream *stream = descriptor_stream(descriptor);
    return stream ? tty_control(stream, request, argument) : -EBADF;
}
