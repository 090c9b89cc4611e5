/* Opening what a path has led to. */
#include "kernel/paths/path.h"
#include "kernel/process/missing.h"
#include "lib/linux.h"
#include "lib/string.h"
#include "mm/support/heap.h"

static int check_open(const struct node *node, uint32_t flags)
{
    bool writes = (flags & O_ACCMODE) != O_RDONLY;
    if (flags & (O_DIRECT | O_PATH | O_TMPFILE))
        return missing(-EINVAL, "open with %s: PageLab has no such flag",
                       flags & O_DIRECT ? "O_DIRECT"
                       : flags & O_PATH ? "O_PATH"
                                        : "O_TMPFILE");
    if (!node->kind)
        return flags & O_CREAT ? 0 : -ENOENT;
    if ((flags & O_CREAT) && (flags & O_EXCL))
        return -EEXIST;
    if (node->kind->mode == S_IFDIR)
        return writes || (flags & O_CREAT) ? -EISDIR : 0;
    if (flags & O_DIRECTORY)
        return -ENOTDIR;
    if (node->is_link && (writes || (flags & O_TRUNC))) /* it is a running program's file */
        return -ETXTBSY;
    return writes && !node->kind->write ? -EACCES : 0;
}

static int attach(struct stream *stream, const struct node *node, uint32_t flags)
{
    if (stream->kind != &file_stream) {
        size_t size = strlen(node->name) + 1;
        if ((stream->name = heap_alloc(size)))
            memcpy(stream->name, node->name, size);
        return stream->name ? 0 : -ENOMEM;
    }
    struct file *file = node->file;
    int error = file ? 0 : store_create(node->name, &file);
    if (error)
        return error;
    file_get(file);
    stream->file = file;
    return flags & O_TRUNC ? file_resize(file, 0, GROW_OR_SHRINK) : 0;
}

int path_open(const struct node *node, uint32_t flags)
{
    int error = check_open(node, flags);
    if (error)
        return error;
    /* The descriptor comes first, so that no file is created or truncated in vain. */
    int descriptor = descriptor_add_new(
        stream_create(node->kind ? node->kind : &file_stream, flags), flags & O_CLOEXEC);
    if (descriptor < 0)
        return descriptor;
    error = attach(descriptor_stream(descriptor), node, flags);
    if (error)
        descriptor_close(descriptor);
    return error ? error : descriptor;
}
