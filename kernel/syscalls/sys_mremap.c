/* System calls that move memory: checking the arguments as Linux does. mm/calls/mremap.c acts. */
#include "kernel/syscalls/memory.h"
#include "kernel/syscalls/syscall.h"
#include "mm/calls/mmap.h"
#include "mm/calls/mremap.h"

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
    if (!(flags & MREMAP_FIXED) &&
        (size == end - start || ((uint64_t)start + size <= MMAP_END &&
                                 region_range_is_free(own_space(), end, start + size)))) {
        model->end = start + size;
        return 0;
    }
    model->kind = REGION_MAPPED;
    return flags ? place_region(model, flags & MREMAP_FIXED ? target : 0, size,
                                flags & MREMAP_FIXED ? MAP_FIXED : 0)
                 : -ENOMEM;
}

int sys_mremap(vaddr_t start, size_t old_size, size_t size, uint32_t flags, vaddr_t target)
{
    if (start % PAGE_SIZE || flags > (MREMAP_MAYMOVE | MREMAP_FIXED) || flags == MREMAP_FIXED ||
        size == 0 || size > USER_END || old_size > USER_END)
        return -EINVAL;
    old_size = ROUND_UP(old_size, PAGE_SIZE);
    size = ROUND_UP(size, PAGE_SIZE);
    size_t kept = MIN(old_size, size);
    struct region model;
    if (!model_from(start, kept, &model))
        return -EFAULT;
    if (model.huge || (!old_size && !model.shared) ||
        ((flags & MREMAP_FIXED) &&
         (!is_user_range(target, size) ||
          (target < (uint64_t)start + old_size && start < target + size))))
        return -EINVAL;

    int error = size > kept ? check_growth(size - kept, model.locked) : 0;
    if (!error)
        error = place_again(&model, size, flags, target);
    if (!error && old_size > kept)
        error = sys_munmap(start + kept, old_size - kept);
    if (error)
        return error;
    if (model.start != start) {
        error = mremap_move(own_space(), start, kept, &model);
    } else if (size > kept) {
        struct region added = model;
        added.first_page = region_page(&model, start + kept);
        added.start += kept;
        error = mmap_add(own_space(), &added);
    }
    if (!error && model.locked)
        populate(model.start + kept, model.end);
    return error ? error : (int)model.start;
}

/* As on Linux today, this just maps the object again, from another of its pages. */
int sys_remap_file_pages(vaddr_t start, size_t size, uint32_t protection, uint32_t first_page)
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
            region->protection != model.protection || region->locked != model.locked)
            return -EINVAL;
    model.end = start + size;
    model.first_page = first_page;
    int error = mmap_add(own_space(), &model);
    if (!error && model.locked)
        populate(model.start, model.end);
    return error;
}
