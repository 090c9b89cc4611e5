/* fcntl: a descriptor's flags, and record locks. */
#include "kernel/files/descriptor.h"
#include "kernel/files/record_lock.h"
#include "kernel/process/missing.h"
#include "kernel/process/user.h"
#include "kernel/syscalls/syscall.h"

enum {
    F_GETFD = 1,
    F_SETFD,
    F_GETFL,
    F_SETFL,
    F_GETLK,
    F_SETLK,
    F_SETLKW,
    F_GETLK64 = 12,
    F_SETLK64,
    F_SETLKW64,
    F_DUPFD_CLOEXEC = 1030
};

struct linux_flock {
    int16_t type, whence;
    int32_t start, length, pid;
};

struct linux_flock64 {
    int16_t type, whence;
    int64_t start, length;
    int32_t pid;
};

/* A length of 0 reaches to any end that the file may get, and a negative one reaches backwards. */
static bool find_range(const struct stream *stream, const struct linux_flock64 *request,
                       struct record_lock *lock)
{
    int64_t start = stream_base(stream, request->whence), end;
    if (start < 0 || __builtin_add_overflow(start, request->start, &start) || start < 0 ||
        __builtin_add_overflow(start, request->length - (request->length > 0), &end))
        return false;
    lock->first = MIN(start, end);
    lock->last = request->length > 0 ? end : request->length ? start - 1 : INT64_MAX;
    return lock->first >= 0;
}

static int control_lock64(struct stream *stream, int command, struct linux_flock64 *request)
{
    struct record_lock wanted = {.type = request->type, .pid = current_process()->pid};
    if (!stream->file || wanted.type > F_UNLCK || !find_range(stream, request, &wanted))
        return -EINVAL;
    if (command == F_GETLK64) {
        const struct record_lock *found = record_lock_obstacle(stream->file, &wanted);
        request->type = F_UNLCK;
        if (found)
            *request = (struct linux_flock64){
                found->type, SEEK_SET, found->first,
                found->last == INT64_MAX ? 0 : found->last - found->first + 1, found->pid};
        return 0;
    }
    if (wanted.type != F_UNLCK &&
        (stream->flags & O_ACCMODE) == (wanted.type == F_WRLCK ? O_RDONLY : O_WRONLY))
        return -EBADF;
    return record_lock_set(stream->file, wanted, command == F_SETLKW64);
}

static int control_lock(struct stream *stream, int command, vaddr_t argument)
{
    struct linux_flock64 wide;
    struct linux_flock narrow;
    if (command >= F_GETLK64) {
        int error = copy_from_user(&wide, argument, sizeof wide)
                        ? -EFAULT
                        : control_lock64(stream, command, &wide);
        return error || command != F_GETLK64 ? error : copy_to_user(argument, &wide, sizeof wide);
    }
    if (copy_from_user(&narrow, argument, sizeof narrow))
        return -EFAULT;
    wide =
        (struct linux_flock64){narrow.type, narrow.whence, narrow.start, narrow.length, narrow.pid};
    int error = control_lock64(stream, command - F_GETLK + F_GETLK64, &wide);
    narrow = (struct linux_flock){wide.type, wide.whence, wide.start, wide.length, wide.pid};
    return error || command != F_GETLK ? error : copy_to_user(argument, &narrow, sizeof narrow);
}

SYSTEM_CALL(221, sys_fcntl64, int descriptor, int command, int argument)
{
    struct stream *stream = descriptor_stream(descriptor);
    uint32_t *close_on_exec = current_process()->descriptors.close_on_exec;
    if (!stream)
        return -EBADF;
    switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
        if (argument < 0 || argument >= MAX_DESCRIPTORS)
            return -EINVAL;
        return descriptor_add(stream, argument, command == F_DUPFD ? 0 : O_CLOEXEC);
    case F_GETFD:
        return bitmap_get(close_on_exec, descriptor);
    case F_SETFD:
        (argument & 1 ? bitmap_set : bitmap_clear)(close_on_exec, descriptor);
        return 0;
    case F_GETFL:
        return (int)stream->flags;
    case F_SETFL:
        if (argument & (O_ASYNC | O_DIRECT))
            return missing(-EINVAL, "fcntl with O_ASYNC or O_DIRECT: PageLab has neither");
        stream->flags =
            (stream->flags & (O_ACCMODE | O_SYNC)) | (argument & (O_APPEND | O_NONBLOCK));
        return 0;
    case F_GETLK ... F_SETLKW:
    case F_GETLK64 ... F_SETLKW64:
        return control_lock(stream, command, argument);
    default:
        return missing(-EINVAL, "fcntl command %d: PageLab has no such command", command);
    }
}
