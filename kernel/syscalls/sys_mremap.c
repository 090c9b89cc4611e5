/* System calls that move memory: checking the arguments as Linux does. mm/calls/mremap.c acts. */
#include "kernel/syscalls/memory.h"
#include "kernel/syscalls/syscall.h"

#define MREMAP_DONTUNMAP 4

/* A model for a new region that goes on from `start` as the one there does. */
static bool model_from(vaddr_t start, size_t size, struct region *model)
{
    const struct region *region = region_find(own_space(), start);
    if (!region || size > region->end - start)
        return false;
    *model = *region;
    model->first_page = region_page(region, start);
    model->start = start;
    model->end = start + size;
    return true;
}

/* Finds room for a range that grows or moves. Where it can, it stays where it is. */
static int place_again(struct region *model, size_t size, uint32_t flags, vaddr_t target)
{
    vaddr_t start = model->start, end = model->end;
    if (!(flags & (MREMAP_FIXED | MREMAP_DONTUNMAP)) && (uint64_t)start + size <= MMAP_END &&
        region_range_is_free(own_space(), end, start + size)) {
        model->end = start + size;
        return 0;
    }
    model->kind = REGION_MAPPED;
    return flags ? mmap_place(own_space(), model, flags & MREMAP_FIXED ? target : 0, size,
                              flags & MREMAP_FIXED ? MAP_FIXED : 0)
                 : -ENOMEM;
}

static bool are_valid(vaddr_t start, size_t old_size, size_t size, uint32_t flags, vaddr_t target)
{
    bool overlaps = target < (uint64_t)start + old_size && start < target + size;
    if ((flags & MREMAP_FIXED) && (!is_user_range(target, size) || overlaps))
        return false;
    if ((flags & MREMAP_DONTUNMAP) && size != old_size)
        return false;
    return start % PAGE_SIZE == 0 && size > 0 && (!flags || (flags & MREMAP_MAYMOVE)) &&
           flags <= (MREMAP_MAYMOVE | MREMAP_FIXED | MREMAP_DONTUNMAP);
}

/* Gives the first `kept` bytes at `start` the model's range, which may begin there too. */
static int move_or_grow(vaddr_t start, size_t kept, struct region model, uint32_t flags)
{
    if (model.start == start) {
        model.first_page = region_page(&model, start + kept);
        model.start += kept;
        return mmap_add(own_space(), &model);
    }
    int error = mremap_move(own_space(), start, kept, &model);
    if (error || !kept)
        return error;
    return flags & MREMAP_DONTUNMAP ? mlock_set(own_space(), start, start + kept, UNLOCKED)
                                    : mmap_remove(own_space(), start, start + kept);
}

SYSTEM_CALL(163, sys_mremap, vaddr_t start, size_t old_size, size_t size, uint32_t flags,
            vaddr_t target)
{
    if (size > USER_END || old_size > USER_END)
        return -EINVAL;
    old_size = ROUND_UP(old_size, PAGE_SIZE);
    size = ROUND_UP(size, PAGE_SIZE);
    if (!are_valid(start, old_size, size, flags, target))
        return -EINVAL;

    /* A range that only shrinks may span several regions. */
    bool only_shrinks = size <= old_size && !(flags & (MREMAP_FIXED | MREMAP_DONTUNMAP));
    size_t kept = MIN(old_size, size), added = flags & MREMAP_DONTUNMAP ? size : size - kept;
    struct region model;
    if (!model_from(start, only_shrinks ? PAGE_SIZE : kept, &model))
        return -EFAULT;
    if (model.huge || model.kind == REGION_REPLAY || (!old_size && !model.shared))
        return -EINVAL;

    int error = added ? check_growth(added, model.lock) : 0;
    if (!error && !only_shrinks)
        error = place_again(&model, size, flags, target);
    if (!error && old_size > kept)
        error = is_user_range(start, old_size)
                    ? mmap_remove(own_space(), start + kept, start + old_size)
                    : -EINVAL;
    if (!error && !only_shrinks)
        error = move_or_grow(start, kept, model, flags);
    if (!error)
        fill_locked(model.start + kept, model.start + size);
    return error ? error : (int)model.start;
}

/* As on Linux today, this just maps the object again, from another of its pages. */
SYSTEM_CALL(257, sys_remap_file_pages, vaddr_t start, size_t size, uint32_t protection,
            uint32_t first_page)
{
    struct region model;
    start = ROUND_DOWN(start, PAGE_SIZE);
    size = ROUND_DOWN(size, PAGE_SIZE);
    if (protection || !size || !model_from(start, PAGE_SIZE, &model) || !model.shared ||
        !model.object || !is_user_range(start, size) ||
        first_page + size / PAGE_SIZE < first_page ||
        !mmap_covers(own_space(), start, start + size))
        return -EINVAL;
    for_each_region_in(region, own_space(), start, start + size)
        if (region->object != model.object || !region->shared ||
            region->protection != model.protection || region->lock != model.lock)
            return -EINVAL;
    model.end = start + size;
    model.first_page = first_page;
    int error = mmap_add(own_space(), &model);
    if (!error)
        fill_locked(model.start, model.end);
    return error;
}
