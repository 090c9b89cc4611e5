#include "kernel/files/device_file.h"

#include "kernel/files/store.h"
#include "kernel/process/user.h"
#include "lib/linux.h"
#include "lib/string.h"

static int read_nothing(struct stream *stream, vaddr_t to, size_t size)
{
    return 0;
}

static int read_zeros(struct stream *stream, vaddr_t to, size_t size)
{
    return clear_user(to, size) ? -EFAULT : (int)size;
}

static int discard(struct stream *stream, vaddr_t from, size_t size)
{
    return (int)size;
}

static const struct stream_kind null_stream = {S_IFCHR, read_nothing, discard};
const struct stream_kind zero_stream = {S_IFCHR, read_zeros, discard};

const struct stream_kind *device_file_find(const char *path)
{
    if (!strcmp(store_name(path), "dev/null"))
        return &null_stream;
    return strcmp(store_name(path), "dev/zero") ? NULL : &zero_stream;
}
