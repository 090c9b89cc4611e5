/* System calls about the address space: checking the arguments as Linux does. mm/calls/ acts. */
#include "arch/x86/timer.h"
#include "kernel/files/device_file.h"
#include "kernel/files/store.h"
#include "kernel/process/missing.h"
#include "kernel/process/sched.h"
#include "kernel/process/user.h"
#include "kernel/syscalls/memory.h"
#include "kernel/syscalls/syscall.h"

#define PROT_ALL (PROT_READ | PROT_WRITE | PROT_EXEC)

/*
 * Beside the flags that mmap acts on, it accepts those that ask for what it does anyway, or that
 * Linux ignores too: MAP_32BIT, DENYWRITE, EXECUTABLE, NORESERVE, NONBLOCK and STACK.
 */
#define MAP_HARMLESS 0x35840
#define MAP_KNOWN                                                                     \
    (MAP_TYPE | MAP_FIXED | MAP_ANONYMOUS | MAP_LOCKED | MAP_POPULATE | MAP_HUGETLB | \
     MAP_FIXED_NOREPLACE | MAP_HARMLESS)
#define MAP_GROWSDOWN  0x100
#define MAP_HUGE_SHIFT 26 /* the logarithm of the page size begins at this bit */

SYSTEM_CALL(45, sys_brk, vaddr_t wanted)
{
    struct space *space = own_space();
    vaddr_t start = ROUND_UP(space->heap_end, PAGE_SIZE), end = ROUND_UP(wanted, PAGE_SIZE);
    if (end > start && check_growth(end - start, space->lock_of_new_regions))
        return (int)space->heap_end;
    if (mmap_set_break(space, wanted) == wanted && end > start)
        fill_locked(start, end);
    return (int)space->heap_end;
}

static int back_with_file(struct region *region, const struct stream *stream, uint32_t first_page)
{
    uint32_t mode = stream->flags & O_ACCMODE;
    region->never_writable = region->shared && mode != O_RDWR;
    if (mode == O_WRONLY || (region->never_writable && (region->protection & PROT_WRITE)))
        return -EACCES;
    if (!stream->file)
        return -ENODEV;
    if (first_page + (region->end - region->start) / PAGE_SIZE < first_page)
        return -EOVERFLOW;
    region->object = stream->file->contents;
    region->first_page = first_page;
    stream->file->accessed = timer_now();
    object_get(region->object);
    return 0;
}

static int back_with_zeros(struct region *region)
{
    if (!region->shared || region->huge)
        return 0;
    region->object = object_create_anonymous(region->end - region->start);
    return region->object ? 0 : -ENOMEM;
}

static int check_flags(uint32_t flags)
{
    uint32_t page_bits = flags & MAP_HUGETLB ? flags >> MAP_HUGE_SHIFT : 0;
    uint32_t unknown = flags % (1u << MAP_HUGE_SHIFT) & ~MAP_KNOWN;
    if (flags & MAP_GROWSDOWN)
        return missing(-EINVAL, "mmap with MAP_GROWSDOWN: in PageLab only the stack grows");
    if (page_bits && 1ull << page_bits != HUGE_PAGE_SIZE)
        return missing(-EINVAL, "mmap with pages of 2^%u bytes: PageLab's huge pages are 4 MiB",
                       page_bits);
    return unknown ? missing_flags("mmap", unknown) : 0;
}

SYSTEM_CALL(192, sys_mmap2, vaddr_t hint, size_t size, uint32_t protection, uint32_t flags,
            int descriptor, uint32_t first_page)
{
    const struct stream *stream = flags & MAP_ANONYMOUS ? NULL : descriptor_stream(descriptor);
    if (!(flags & MAP_ANONYMOUS) && !stream)
        return -EBADF;
    uint32_t type = flags & MAP_TYPE;
    if (size == 0 || !type || type > (stream ? MAP_SHARED_VALIDATE : MAP_PRIVATE) ||
        (stream && (flags & MAP_HUGETLB)) || check_flags(flags))
        return -EINVAL;

    struct region region = {.protection = protection & PROT_ALL,
                            .shared = type != MAP_PRIVATE,
                            .huge = flags & MAP_HUGETLB};
    if (!region.huge)
        region.lock = flags & MAP_LOCKED ? LOCKED : own_space()->lock_of_new_regions;
    int error = mmap_place(own_space(), &region, hint, size, flags);
    if (!error)
        error = check_growth(region.end - region.start, region.lock);
    if (!error)
        error = stream && stream->kind != &zero_stream ? back_with_file(&region, stream, first_page)
                                                       : back_with_zeros(&region);
    if (error)
        return error;
    error = mmap_add(own_space(), &region);
    if (region.object)
        object_put(region.object);
    if (!error && ((flags & MAP_POPULATE) || region.lock == LOCKED))
        vm_populate(own_space(), region.start, region.end, POPULATE_FULLY); /* which may fail */
    return error ? error : (int)region.start;
}

SYSTEM_CALL(91, sys_munmap, vaddr_t start, size_t size)
{
    vaddr_t end;
    if (size == 0 || find_end(start, size, &end))
        return -EINVAL;
    return mmap_remove(own_space(), start, end);
}

SYSTEM_CALL(125, sys_mprotect, vaddr_t start, size_t size, uint32_t protection)
{
    if (protection & ~PROT_ALL)
        return missing_flags("mprotect", protection & ~PROT_ALL);
    vaddr_t end;
    int error = find_end(start, size, &end);
    if (error || size == 0)
        return error;
    error = mmap_protect(own_space(), start, end, protection);
    fill_locked(start, end); /* they may have allowed no access until now, or no write */
    return error;
}

SYSTEM_CALL(144, sys_msync, vaddr_t start, size_t size, uint32_t flags)
{
    if ((flags & ~(MS_ASYNC | MS_INVALIDATE | MS_SYNC)) ||
        ((flags & MS_ASYNC) && (flags & MS_SYNC)))
        return -EINVAL;
    vaddr_t end;
    int error = find_end(start, size, &end);
    if (error || size == 0)
        return error;
    if ((flags & MS_INVALIDATE) && mlock_any(own_space(), start, end))
        return -EBUSY;
    if (flags & MS_SYNC)
        return mmap_sync(own_space(), start, end);
    return mmap_covers(own_space(), start, end) ? 0 : -ENOMEM;
}

SYSTEM_CALL(218, sys_mincore, vaddr_t start, size_t size, vaddr_t vector)
{
    vaddr_t end;
    int error = find_end(start, size, &end);
    if (!error && !mmap_covers(own_space(), start, end))
        return -ENOMEM;
    for (vaddr_t page = start; !error && page < end && sched_checkpoint(); page += PAGE_SIZE) {
        uint8_t in_core = mmap_in_core(own_space(), page);
        error = copy_to_user(vector++, &in_core, 1);
    }
    return error;
}
