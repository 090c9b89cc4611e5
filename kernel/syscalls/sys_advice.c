/* madvise and posix_fadvise: what a program says of how it will use its pages. mm/calls/ acts. */
#include "kernel/files/descriptor.h"
#include "kernel/files/store.h"
#include "kernel/process/missing.h"
#include "kernel/syscalls/memory.h"
#include "kernel/syscalls/syscall.h"

/* The first five are posix_fadvise's as well. lib/linux.h has those that PageLab's programs use. */
enum {
    MADV_NORMAL = 0,
    MADV_RANDOM = 1,
    MADV_SEQUENTIAL = 2,
    MADV_WILLNEED = 3,
    FADV_NOREUSE = 5,
    MADV_FREE = 8,
    MADV_REMOVE = 9,
    MADV_DONTFORK = 10,
    MADV_DOFORK = 11,
    MADV_MERGEABLE = 12,
    MADV_DODUMP = 17,
    MADV_WIPEONFORK = 18,
    MADV_KEEPONFORK = 19,
    MADV_POPULATE_READ = 22,
    MADV_POPULATE_WRITE = 23,
};

/* Advice that a region or a stream remembers: the bits that it is about, and those it sets. */
static const struct remembered {
    uint8_t about, sets;
} remembered[] = {
    [MADV_NORMAL] = {ADVICE_RANDOM | ADVICE_SEQUENTIAL, 0},
    [MADV_RANDOM] = {ADVICE_RANDOM | ADVICE_SEQUENTIAL, ADVICE_RANDOM},
    [MADV_SEQUENTIAL] = {ADVICE_RANDOM | ADVICE_SEQUENTIAL, ADVICE_SEQUENTIAL},
    [MADV_DONTFORK] = {ADVICE_DONT_FORK, ADVICE_DONT_FORK},
    [MADV_DOFORK] = {ADVICE_DONT_FORK, 0},
    [MADV_WIPEONFORK] = {ADVICE_WIPE_ON_FORK, ADVICE_WIPE_ON_FORK},
    [MADV_KEEPONFORK] = {ADVICE_WIPE_ON_FORK, 0},
};

static void remember(struct space *space, struct region *region, unsigned advice)
{
    region->advice = (region->advice & ~remembered[advice].about) | remembered[advice].sets;
}

static int populate(vaddr_t start, vaddr_t end, enum populating how)
{
    enum fault_result result = vm_populate(own_space(), start, end, how);
    return result == FAULT_SERVED ? 0 : result == FAULT_FORBIDDEN ? -EINVAL : -EFAULT;
}

static int follow(vaddr_t start, vaddr_t end, uint32_t advice)
{
    struct space *space = own_space();
    for_each_region_in(region, space, start, end)
        if (advice == MADV_WIPEONFORK && (region->object || region->huge))
            return -EINVAL;
    if (advice < COUNT_OF(remembered) && remembered[advice].about)
        return mmap_change(space, start, end, remember, advice);
    switch (advice) {
    case MADV_WILLNEED:
        populate(start, end, POPULATE_STORED);
        return 0;
    case MADV_POPULATE_READ:
        return populate(start, end, POPULATE_READ);
    case MADV_POPULATE_WRITE:
        return populate(start, end, POPULATE_WRITE);
    case MADV_DONTNEED:
        return mmap_forget(space, start, end);
    case MADV_REMOVE:
        return madvise_remove(space, start, end);
    case MADV_COLD:
        return madvise_cold(space, start, end);
    case MADV_PAGEOUT:
        return madvise_page_out(space, start, end);
    case MADV_FREE:
    case MADV_MERGEABLE ... MADV_DODUMP: /* these allow the kernel something, and ask for nothing */
        return missing(0, "madvise with advice %u: PageLab makes no use of it", advice);
    default:
        return missing(-EINVAL, "madvise with advice %u: PageLab has no such advice", advice);
    }
}

SYSTEM_CALL(219, sys_madvise, vaddr_t start, size_t size, uint32_t advice)
{
    vaddr_t end;
    int error = find_end(start, size, &end);
    if (!error) /* an empty range touches no region, not even one that it lies within */
        error = size ? follow(start, end, advice) : follow(0, 0, advice);
    return error || mmap_covers(own_space(), start, end) ? error : -ENOMEM;
}

/* A size of 0 reaches to the end. Only whole pages are dropped, but partial ones are read too. */
static void advise_file(struct stream *stream, int64_t offset, int64_t size, uint32_t advice)
{
    struct object *file = stream->file->contents;
    uint32_t start = MIN(offset, file->size);
    uint32_t end =
        size && size < file->size - start ? start + size : ROUND_UP(file->size, PAGE_SIZE);
    if (advice == MADV_WILLNEED)
        file_io_read_ahead(file, own_space(), start / PAGE_SIZE, DIV_ROUND_UP(end, PAGE_SIZE));
    else if (advice == MADV_DONTNEED)
        file_io_page_out(file, DIV_ROUND_UP(start, PAGE_SIZE), end / PAGE_SIZE);
    else if (advice == FADV_NOREUSE)
        missing(0, "POSIX_FADV_NOREUSE: PageLab makes no use of it");
    else
        stream->advice = remembered[advice].sets;
}

SYSTEM_CALL(272, sys_fadvise64_64, int descriptor, uint32_t offset_low, int32_t offset_high,
            uint32_t size_low, int32_t size_high, uint32_t advice)
{
    struct stream *stream = descriptor_stream(descriptor);
    if (!stream || stream->pipe)
        return stream ? -ESPIPE : -EBADF;
    if (size_high < 0 || advice > FADV_NOREUSE)
        return -EINVAL;
    if (stream->file && offset_high >= 0)
        advise_file(stream, join_halves(offset_low, offset_high), join_halves(size_low, size_high),
                    advice);
    return 0;
}

SYSTEM_CALL(250, sys_fadvise64, int descriptor, uint32_t low, int32_t high, size_t size,
            uint32_t advice)
{
    return sys_fadvise64_64(descriptor, low, high, size, 0, advice);
}

SYSTEM_CALL(225, sys_readahead, int descriptor, uint32_t low, int32_t high, size_t size)
{
    const struct stream *stream = descriptor_stream(descriptor);
    if (!stream || (stream->flags & O_ACCMODE) == O_WRONLY)
        return -EBADF;
    return stream->file ? sys_fadvise64(descriptor, low, high, size, MADV_WILLNEED) : -EINVAL;
}
