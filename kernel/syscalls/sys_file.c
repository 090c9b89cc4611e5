/* System calls on files and their names. */
#include "kernel/files/device_file.h"
#include "kernel/files/file.h"
#include "kernel/process/user.h"
#include "kernel/syscalls/syscall.h"
#include "mm/calls/file_io.h"

#define AT_EMPTY_PATH 0x1000
#define SECTOR_SIZE   512
#define PERMISSIONS   0755 /* there are no users, so anyone may do anything */

/* The file that a path in user memory names. The pointer is good until the caller sleeps. */
static int find_file(vaddr_t path, struct file **file)
{
    char name[PATH_SIZE];
    int length = string_from_user(name, path, sizeof name);
    if (length < 0)
        return length;
    *file = store_find(name);
    return *file ? 0 : -ENOENT;
}

int sys_open(vaddr_t path, uint32_t flags)
{
    char name[PATH_SIZE];
    int length = string_from_user(name, path, sizeof name);
    return length < 0 ? length : file_open(name, flags);
}

int sys_openat(int directory, vaddr_t path, uint32_t flags)
{
    return sys_open(path, flags);
}

int sys_creat(vaddr_t path)
{
    return sys_open(path, O_WRONLY | O_CREAT | O_TRUNC);
}

int sys_unlink(vaddr_t path)
{
    struct file *file;
    int error = find_file(path, &file);
    if (!error)
        store_unlink(file);
    return error;
}

int sys_unlinkat(int directory, vaddr_t path)
{
    return sys_unlink(path);
}

int sys_getcwd(vaddr_t to, size_t size)
{
    static const char root[] = "/";
    if (size < sizeof root)
        return -ERANGE;
    return copy_to_user(to, root, sizeof root) ? -EFAULT : (int)sizeof root;
}

int sys_rename(vaddr_t from, vaddr_t to)
{
    char name[PATH_SIZE];
    struct file *file;
    int error = string_from_user(name, to, sizeof name);
    if (error >= 0)
        error = find_file(from, &file);
    if (error < 0)
        return error;
    return store_is_directory(name) ? -EISDIR : store_rename(file, name);
}

/* The S_IF type of what a name leads to, or 0 if it leads nowhere. Sets `file` if it is one. */
static uint32_t look_up(const char *name, const struct file **file)
{
    *file = store_find(name);
    if (*file)
        return S_IFREG;
    return device_file_find(name) ? S_IFCHR : store_is_directory(name) ? S_IFDIR : 0;
}

int sys_access(vaddr_t path)
{
    char name[PATH_SIZE];
    int length = string_from_user(name, path, sizeof name);
    if (length < 0)
        return length;
    const struct file *file;
    return look_up(name, &file) ? 0 : -ENOENT;
}

/* `file` is NULL for a pipe, a device or a directory. */
static int report_status(vaddr_t to, uint32_t type, const struct file *file)
{
    struct linux_stat64 status = {.mode = type | PERMISSIONS, .links = 1, .block_size = PAGE_SIZE};
    if (file) {
        status.device = 1;
        status.inode = status.short_inode = file->number;
        status.links = !list_empty(&file->link);
        status.size = file->contents->size;
        status.sectors = ROUND_UP(file->contents->size, PAGE_SIZE) / SECTOR_SIZE;
    }
    return copy_to_user(to, &status, sizeof status);
}

int sys_stat64(vaddr_t path, vaddr_t status)
{
    return sys_fstatat64(0, path, status, 0);
}

int sys_fstat64(int descriptor, vaddr_t status)
{
    const struct stream *stream = descriptor_stream(descriptor);
    return stream ? report_status(status, stream->kind->mode, stream->file) : -EBADF;
}

int sys_fstatat64(int directory, vaddr_t path, vaddr_t status, uint32_t flags)
{
    char name[PATH_SIZE];
    int length = string_from_user(name, path, sizeof name);
    if (length < 0)
        return length;
    if (length == 0 && (flags & AT_EMPTY_PATH))
        return sys_fstat64(directory, status);
    const struct file *file;
    uint32_t type = look_up(name, &file);
    return type ? report_status(status, type, file) : -ENOENT;
}

int sys_truncate(vaddr_t path, int32_t size)
{
    return sys_truncate64(path, (uint32_t)size, size < 0 ? -1 : 0);
}

int sys_truncate64(vaddr_t path, uint32_t low, int32_t high)
{
    struct file *file;
    int error = find_file(path, &file);
    return error ? error : file_truncate(file, join_halves(low, high));
}

int sys_ftruncate(int descriptor, int32_t size)
{
    return sys_ftruncate64(descriptor, (uint32_t)size, size < 0 ? -1 : 0);
}

int sys_ftruncate64(int descriptor, uint32_t low, int32_t high)
{
    const struct stream *stream = descriptor_stream(descriptor);
    if (!stream)
        return -EBADF;
    if (!stream->file || (stream->flags & O_ACCMODE) == O_RDONLY)
        return -EINVAL;
    return file_truncate(stream->file, join_halves(low, high));
}

/* Only lengthens the file: its pages get their blocks when they are first used. */
int sys_fallocate(int descriptor, uint32_t mode, uint32_t offset_low, int32_t offset_high,
                  uint32_t size_low, int32_t size_high)
{
    const struct stream *stream = descriptor_stream(descriptor);
    int64_t offset = join_halves(offset_low, offset_high), size = join_halves(size_low, size_high);
    if (!stream || (stream->flags & O_ACCMODE) == O_RDONLY)
        return -EBADF;
    if (offset < 0 || size <= 0)
        return -EINVAL;
    if (mode || !stream->file)
        return mode ? -EOPNOTSUPP : -ENODEV;
    return file_extend(stream->file, MIN(offset, UINT32_MAX) + MIN(size, UINT32_MAX));
}

int sys_fsync(int descriptor)
{
    const struct stream *stream = descriptor_stream(descriptor);
    if (!stream || !stream->file)
        return stream ? -EINVAL : -EBADF;
    file_io_sync(stream->file->contents);
    return 0;
}
