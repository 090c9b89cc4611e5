/* System calls about the address space: checking the arguments as Linux does. mm/calls/mmap.c acts.
 */
#include "arch/x86/timer.h"
#include "kernel/files/device_file.h"
#include "kernel/files/store.h"
#include "kernel/process/sched.h"
#include "kernel/process/user.h"
#include "kernel/syscalls/memory.h"
#include "kernel/syscalls/syscall.h"
#include "mm/calls/madvise.h"
#include "mm/calls/mlock.h"
#include "mm/calls/mmap.h"
#include "mm/placement/huge.h"
#include "mm/placement/placement.h"
#include "mm/structures/mapping.h"
#include "mm/vm.h"

#define PROT_ALL      (PROT_READ | PROT_WRITE | PROT_EXEC)
#define MADV_FREE     8
#define MADV_HUGEPAGE 14
#define MADV_DODUMP   17

/* Takes the fault that a first reference would. A page that may be written gets its own copy. */
static enum fault_result bring_in(const struct region *region, vaddr_t page)
{
    bool copies = !region->shared && (region->protection & PROT_WRITE);
    const struct mapping *mapping = mapping_find(own_space(), page);
    if (mapping && frame_is_resident(mapping->vpage->frame) &&
        !(copies && mapping_needs_copy(mapping)))
        return FAULT_SERVED;
    return vm_fault(own_space(), page, copies ? ACCESS_WRITE : ACCESS_READ, page);
}

int populate(vaddr_t start, vaddr_t end)
{
    int error = 0;
    for_each_region_in(region, own_space(), start, end) {
        enum fault_result result = FAULT_SERVED;
        for (vaddr_t page = MAX(start, region->start);
             page < MIN(end, region->end) && result == FAULT_SERVED && sched_checkpoint();
             page += region_page_size(region))
            do
                result = bring_in(region, page);
            while (result == FAULT_RETRY && sched_checkpoint());
        if (result != FAULT_SERVED)
            error = -ENOMEM;
    }
    return error;
}

int check_growth(size_t size, bool locked)
{
    uint32_t pages = size / PAGE_SIZE;
    if (own_space()->size + pages > current_process()->limits.mapped_bytes.soft / PAGE_SIZE)
        return -ENOMEM;
    return locked && !may_lock_more(pages) ? -EAGAIN : 0;
}

int sys_brk(vaddr_t wanted)
{
    struct space *space = own_space();
    vaddr_t start = ROUND_UP(space->heap_end, PAGE_SIZE), end = ROUND_UP(wanted, PAGE_SIZE);
    if (end > start && check_growth(end - start, space->locks_new_regions))
        return (int)space->heap_end;
    if (mmap_set_break(space, wanted) == wanted && space->locks_new_regions && end > start &&
        !mlock_set(space, start, end, true))
        populate(start, end);
    return (int)space->heap_end;
}

int place_region(struct region *region, vaddr_t hint, size_t size, uint32_t flags)
{
    size_t unit = region_page_size(region);
    if (size > USER_END)
        return -ENOMEM;
    size = ROUND_UP(size, unit);
    vaddr_t start = ROUND_DOWN(hint, unit);

    if (flags & (MAP_FIXED | MAP_FIXED_NOREPLACE)) {
        if (!is_user_range(hint, size))
            return -ENOMEM;
        if (start != hint)
            return -EINVAL;
        if (start < USER_START)
            return -EPERM;
        if ((flags & MAP_FIXED_NOREPLACE) &&
            !region_range_is_free(own_space(), start, start + size))
            return -EEXIST;
    } else if (start < USER_START || (uint64_t)start + size > MMAP_END ||
               !region_range_is_free(own_space(), start, start + size)) {
        start = placement_find(own_space(), size, unit);
    }
    region->start = start;
    region->end = start + size;
    return start ? 0 : -ENOMEM;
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

int sys_mmap2(vaddr_t hint, size_t size, uint32_t protection, uint32_t flags, int descriptor,
              uint32_t first_page)
{
    const struct stream *stream = flags & MAP_ANONYMOUS ? NULL : descriptor_stream(descriptor);
    if (!(flags & MAP_ANONYMOUS) && !stream)
        return -EBADF;
    uint32_t type = flags & MAP_TYPE;
    if (size == 0 || (type != MAP_SHARED && type != MAP_PRIVATE) ||
        (stream && (flags & MAP_HUGETLB)))
        return -EINVAL;

    struct region region = {.protection = protection & PROT_ALL,
                            .shared = type == MAP_SHARED,
                            .huge = flags & MAP_HUGETLB};
    region.locked = !region.huge && ((flags & MAP_LOCKED) || own_space()->locks_new_regions);
    own_space()->has_locked |= region.locked;
    int error = place_region(&region, hint, size, flags);
    if (!error)
        error = check_growth(region.end - region.start, region.locked);
    if (!error)
        error = stream && stream->kind != &zero_stream ? back_with_file(&region, stream, first_page)
                                                       : back_with_zeros(&region);
    if (error)
        return error;
    error = mmap_add(own_space(), &region);
    if (region.object)
        object_put(region.object);
    if (!error && ((flags & MAP_POPULATE) || region.locked))
        populate(region.start, region.end); /* failing to is no error */
    return error ? error : (int)region.start;
}

/* Finds the end of a range of whole pages. */
static int check_range(vaddr_t start, size_t size, vaddr_t *end)
{
    if (start % PAGE_SIZE)
        return -EINVAL;
    if (!is_user_range(start, size))
        return -ENOMEM;
    *end = ROUND_UP(start + size, PAGE_SIZE);
    return 0;
}

int sys_munmap(vaddr_t start, size_t size)
{
    vaddr_t end;
    if (size == 0 || check_range(start, size, &end))
        return -EINVAL;
    return mmap_remove(own_space(), start, end);
}

int sys_mprotect(vaddr_t start, size_t size, uint32_t protection)
{
    vaddr_t end;
    int error = protection & ~PROT_ALL ? -EINVAL : check_range(start, size, &end);
    return error || size == 0 ? error : mmap_protect(own_space(), start, end, protection);
}

int sys_msync(vaddr_t start, size_t size, uint32_t flags)
{
    if ((flags & ~(MS_ASYNC | MS_INVALIDATE | MS_SYNC)) ||
        ((flags & MS_ASYNC) && (flags & MS_SYNC)))
        return -EINVAL;
    vaddr_t end;
    int error = check_range(start, size, &end);
    if (error || size == 0)
        return error;
    if ((flags & MS_INVALIDATE) && mlock_locked(own_space(), start, end))
        return -EBUSY;
    if (flags & MS_SYNC)
        return mmap_sync(own_space(), start, end);
    return mmap_covers(own_space(), start, end) ? 0 : -ENOMEM;
}

/* Advice that is only a hint is accepted and ignored. */
int sys_madvise(vaddr_t start, size_t size, uint32_t advice)
{
    bool evicts = advice == MADV_COLD || advice == MADV_PAGEOUT;
    bool known = advice <= MADV_DONTNEED || advice == MADV_FREE || evicts ||
                 (advice >= MADV_HUGEPAGE && advice <= MADV_DODUMP);
    vaddr_t end;
    int error = known ? check_range(start, size, &end) : -EINVAL;
    if (error || size == 0)
        return error;
    if (advice == MADV_DONTNEED)
        return mmap_forget(own_space(), start, end);
    if (evicts && mlock_locked(own_space(), start, end))
        return -EINVAL;
    if (evicts)
        (advice == MADV_COLD ? madvise_cold : madvise_page_out)(own_space(), start, end);
    return mmap_covers(own_space(), start, end) ? 0 : -ENOMEM;
}

int sys_mincore(vaddr_t start, size_t size, vaddr_t vector)
{
    vaddr_t end;
    int error = check_range(start, size, &end);
    if (!error && !mmap_covers(own_space(), start, end))
        return -ENOMEM;
    for (vaddr_t page = start; !error && page < end && sched_checkpoint(); page += PAGE_SIZE) {
        uint8_t in_core = mmap_in_core(own_space(), page);
        error = copy_to_user(vector++, &in_core, 1);
    }
    return error;
}
