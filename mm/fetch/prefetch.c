#include "mm/fetch/prefetch.h"

#include "mm/allocation/pools.h"
#include "mm/fetch/fetch.h"
#include "mm/replacement/reclaim.h"
#include "mm/structures/mapping.h"

static uint32_t pages_to_read(const struct fault *fault, unsigned advice)
{
    if (!source_is_major(fault->source) || !vm_settings.prefetch || (advice & ADVICE_RANDOM))
        return 0;
    uint32_t wanted = advice & ADVICE_SEQUENTIAL ? 2 * vm_settings.prefetch : vm_settings.prefetch;
    return quota_read_ahead(pools_get(fault->space, fault->address), wanted);
}

static bool needs_reading(const struct vpage *vpage)
{
    return vpage && vpage->stored && !vpage->frame;
}

/* The page is mapped at once, so that its first use takes no fault. */
static void prefetch_done(struct request *request, enum io_outcome outcome)
{
    struct vpage *vpage = frame_of_request(request)->vpage;
    fetch_done(request, outcome);
    vpage_for_each_unparked(mapping, vpage)
        mapping_install_early(mapping);
}

/* Finding a frame must not evict the page that was `demanded`. False if there is no frame. */
static bool read_ahead(const struct fault *fault, struct vpage *vpage, struct vpage *demanded)
{
    vpage_hold(demanded);
    struct frame *frame = reclaim_spare_frame(fault);
    vpage_release(demanded);
    if (!frame)
        return false;
    vm_stats.prefetched++;
    frame->prefetched = frame->request.may_merge = true;
    vpage_attach(vpage, frame);
    vpage->unreadable = false;
    vpage_start_io(vpage, IO_READ, prefetch_done);
    return true;
}

void prefetch_in_region(const struct fault *fault, const struct region *region)
{
    vaddr_t address = fault->address;
    for (uint32_t left = pages_to_read(fault, region->advice); left > 0; left--) {
        address += PAGE_SIZE;
        if (address >= region->end)
            return;
        struct fault ahead = {.space = fault->space, .address = address};
        struct vpage *vpage = mapping_peek(fault->space, region, address);
        if (needs_reading(vpage) && (mapping_get(&ahead, region) != FAULT_SERVED ||
                                     !read_ahead(&ahead, vpage, fault->mapping->vpage)))
            return;
    }
}

void prefetch_in_file(const struct fault *fault, struct object *file, uint32_t index)
{
    struct vpage *demanded = object_find(file, index);
    for (uint32_t left = pages_to_read(fault, file->advice); left > 0; left--) {
        struct vpage *vpage = object_find(file, ++index);
        if (needs_reading(vpage) && !read_ahead(fault, vpage, demanded))
            return;
    }
}
