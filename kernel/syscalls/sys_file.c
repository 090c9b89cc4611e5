/* System calls on files and their names. */
#include "arch/x86/timer.h"
#include "kernel/paths/path.h"
#include "kernel/process/missing.h"
#include "kernel/process/user.h"
#include "kernel/syscalls/syscall.h"
#include "lib/format.h"
#include "mm/calls/file_io.h"

#define AT_REMOVEDIR  0x200
#define AT_EMPTY_PATH 0x1000
#define AT_HARMLESS   0x6900 /* about symbolic links, mounts and remote files */
#define UTIME_NOW     0x3fffffff
#define UTIME_OMIT    0x3ffffffe
#define SECTOR_SIZE   512
#define PERMISSIONS   0755 /* there are no users, so anyone may do anything */

/* As path_find, for a call that changes a file of the store. */
static int find_file(int directory, vaddr_t path, struct node *node)
{
    int error = path_find(directory, path, node);
    if (error || (node->file && !node->is_link))
        return error;
    return node->kind->mode == S_IFDIR ? -EISDIR : -EPERM;
}

SYSTEM_CALL(295, sys_openat, int directory, vaddr_t path, uint32_t flags)
{
    struct node node;
    int error = path_from_user(directory, path, &node);
    return error ? error : path_open(&node, flags);
}

SYSTEM_CALL(5, sys_open, vaddr_t path, uint32_t flags)
{
    return sys_openat(AT_FDCWD, path, flags);
}

SYSTEM_CALL(8, sys_creat, vaddr_t path)
{
    return sys_open(path, O_WRONLY | O_CREAT | O_TRUNC);
}

SYSTEM_CALL(301, sys_unlinkat, int directory, vaddr_t path, uint32_t flags)
{
    struct node node;
    int error = flags & ~AT_REMOVEDIR ? -EINVAL : find_file(directory, path, &node);
    if (flags && error == -EISDIR)
        return missing(-EPERM, "removing /%s: PageLab's directories are fixed", node.name);
    if (flags && (!error || error == -EPERM))
        return -ENOTDIR;
    if (!error)
        store_unlink(node.file);
    return error;
}

SYSTEM_CALL(10, sys_unlink, vaddr_t path)
{
    return sys_unlinkat(AT_FDCWD, path, 0);
}

SYSTEM_CALL(183, sys_getcwd, vaddr_t to, size_t size)
{
    static const char root[] = "/";
    if (size < sizeof root)
        return -ERANGE;
    return copy_to_user(to, root, sizeof root) ? -EFAULT : (int)sizeof root;
}

SYSTEM_CALL(38, sys_rename, vaddr_t from, vaddr_t to)
{
    struct node old, new;
    int error = path_from_user(AT_FDCWD, to, &new);
    if (!error)
        error = find_file(AT_FDCWD, from, &old);
    if (error)
        return error;
    return new.kind &&new.kind->mode == S_IFDIR ? -EISDIR : store_rename(old.file, new.name);
}

SYSTEM_CALL(307, sys_faccessat, int directory, vaddr_t path, uint32_t mode)
{
    struct node node;
    return mode & ~07u ? missing_flags("access", mode) : path_find(directory, path, &node);
}

SYSTEM_CALL(33, sys_access, vaddr_t path, uint32_t mode)
{
    return sys_faccessat(AT_FDCWD, path, mode);
}

/* The only links are /proc/PID/exe. */
SYSTEM_CALL(305, sys_readlinkat, int directory, vaddr_t path, vaddr_t to, int size)
{
    struct node node;
    int error = path_find(directory, path, &node);
    if (error || !node.is_link || size <= 0)
        return error ? error : -EINVAL;
    int length = (int)format(node.name, sizeof node.name, "/%s", node.file->name);
    return copy_to_user(to, node.name, MIN(length, size)) ? -EFAULT : MIN(length, size);
}

SYSTEM_CALL(85, sys_readlink, vaddr_t path, vaddr_t to, int size)
{
    return sys_readlinkat(AT_FDCWD, path, to, size);
}

/* `file` is NULL unless it is a file of the store, and `name` is NULL if it has none. */
static int report_status(vaddr_t to, uint32_t type, struct file *file, const char *name)
{
    struct linux_stat64 status = {.mode = type | PERMISSIONS, .links = 1, .block_size = PAGE_SIZE};
    status.inode = status.short_inode = file ? file->number : name ? store_inode(name) : 0;
    if (file) {
        file_update_times(file);
        status.device = 1;
        status.links = !list_empty(&file->link);
        status.size = file->contents->size;
        status.sectors = ROUND_UP(file->contents->size, PAGE_SIZE) / SECTOR_SIZE;
        status.accessed = to_timespec(file->accessed);
        status.modified = to_timespec(file->modified);
        status.changed = to_timespec(file->changed);
    }
    return copy_to_user(to, &status, sizeof status);
}

SYSTEM_CALL(197, sys_fstat64, int descriptor, vaddr_t status)
{
    const struct stream *stream = descriptor_stream(descriptor);
    return stream ? report_status(status, stream->kind->mode, stream->file, stream->name) : -EBADF;
}

SYSTEM_CALL(300, sys_fstatat64, int directory, vaddr_t path, vaddr_t status, uint32_t flags)
{
    char first;
    if (flags & ~(AT_EMPTY_PATH | AT_HARMLESS))
        return missing_flags("fstatat", flags);
    if ((flags & AT_EMPTY_PATH) && !copy_from_user(&first, path, 1) && !first)
        return sys_fstat64(directory, status);
    struct node node;
    int error = path_find(directory, path, &node);
    return error ? error : report_status(status, node.kind->mode, node.file, node.name);
}

SYSTEM_CALL(195, sys_stat64, vaddr_t path, vaddr_t status)
{
    return sys_fstatat64(AT_FDCWD, path, status, 0);
}
SAME_CALL(196, lstat64, sys_stat64);

static bool is_valid(struct linux_timespec time)
{
    return time.nanoseconds == UTIME_NOW || time.nanoseconds == UTIME_OMIT ||
           (time.seconds >= 0 && (uint32_t)time.nanoseconds < NS_PER_S);
}

static void set_time(uint64_t *time, struct linux_timespec wanted)
{
    if (wanted.nanoseconds != UTIME_OMIT)
        *time = wanted.nanoseconds == UTIME_NOW ? timer_now() : from_timespec(wanted);
}

/* With no path, it is about the descriptor's own file. Only files of the store have times. */
SYSTEM_CALL(320, sys_utimensat, int directory, vaddr_t path, vaddr_t times, uint32_t flags)
{
    if (flags & ~AT_HARMLESS)
        return missing_flags("utimensat", flags);
    struct linux_timespec wanted[] = {{0, UTIME_NOW}, {0, UTIME_NOW}};
    if (times && copy_from_user(wanted, times, sizeof wanted))
        return -EFAULT;
    if (!is_valid(wanted[0]) || !is_valid(wanted[1]))
        return -EINVAL;
    const struct stream *stream = descriptor_stream(directory);
    struct node node = {.file = stream ? stream->file : NULL};
    int error = path ? path_find(directory, path, &node) : stream ? 0 : -EBADF;
    if (error || !node.file)
        return error ? error : -EPERM;
    file_update_times(node.file);
    set_time(&node.file->accessed, wanted[0]);
    set_time(&node.file->modified, wanted[1]);
    node.file->changed = timer_now();
    return 0;
}

SYSTEM_CALL(193, sys_truncate64, vaddr_t path, uint32_t low, int32_t high)
{
    struct node node;
    int error = find_file(AT_FDCWD, path, &node);
    return error ? error : file_resize(node.file, join_halves(low, high), GROW_OR_SHRINK);
}

SYSTEM_CALL(92, sys_truncate, vaddr_t path, int32_t size)
{
    return sys_truncate64(path, (uint32_t)size, size < 0 ? -1 : 0);
}

SYSTEM_CALL(194, sys_ftruncate64, int descriptor, uint32_t low, int32_t high)
{
    const struct stream *stream = descriptor_stream(descriptor);
    if (!stream)
        return -EBADF;
    if (!stream->file || (stream->flags & O_ACCMODE) == O_RDONLY)
        return -EINVAL;
    return file_resize(stream->file, join_halves(low, high), GROW_OR_SHRINK);
}

SYSTEM_CALL(93, sys_ftruncate, int descriptor, int32_t size)
{
    return sys_ftruncate64(descriptor, (uint32_t)size, size < 0 ? -1 : 0);
}

/* Only lengthens the file: its pages get their blocks when they are first used. */
SYSTEM_CALL(324, sys_fallocate, int descriptor, uint32_t mode, uint32_t offset_low,
            int32_t offset_high, uint32_t size_low, int32_t size_high)
{
    const struct stream *stream = descriptor_stream(descriptor);
    int64_t offset = join_halves(offset_low, offset_high), size = join_halves(size_low, size_high);
    if (!stream || (stream->flags & O_ACCMODE) == O_RDONLY)
        return -EBADF;
    if (offset < 0 || size <= 0)
        return -EINVAL;
    if (mode)
        return missing(-EOPNOTSUPP, "fallocate with mode 0x%x: PageLab has only mode 0", mode);
    if (!stream->file)
        return -ENODEV;
    return file_resize(stream->file, MIN(offset, UINT32_MAX) + MIN(size, UINT32_MAX), ONLY_GROW);
}

SYSTEM_CALL(118, sys_fsync, int descriptor)
{
    const struct stream *stream = descriptor_stream(descriptor);
    if (!stream || !stream->file) /* a directory is never out of date */
        return !stream ? -EBADF : stream->kind->mode == S_IFDIR ? 0 : -EINVAL;
    file_io_sync(stream->file->contents);
    return 0;
}
SAME_CALL(148, fdatasync, sys_fsync);
