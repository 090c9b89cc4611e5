#include "mm/fetch/fetch.h"

#include "arch/x86/cpu.h"
#include "mm/replacement/reclaim.h"
#include "mm/replacement/replacement.h"
#include "mm/structures/mapping.h"
#include "mm/structures/object.h"
#include "mm/support/settings.h"
#include "mm/swap/device.h"
#include "mm/upcalls.h"

static void start_read(struct vpage *vpage)
{
    vpage->unreadable = false;
    device_submit(vpage->frame, IO_READ);
}

/* Pages read ahead must not push out the ones that they follow. */
static uint32_t pages_to_read_ahead(struct space *space, vaddr_t address)
{
    if (private_pool_serves(space, address))
        return 0;
    return MIN(vm_settings.prefetch, space_pool_at(space, address)->quota / 4);
}

static bool needs_reading(const struct vpage *vpage)
{
    return vpage && vpage->stored && !vpage->frame;
}

/* False if no frame is to be had without waiting. */
static bool read_ahead(struct space *space, vaddr_t address, struct vpage *vpage)
{
    struct frame *frame = reclaim_spare_frame(space, address);
    if (!frame)
        return false;
    frame->prefetched = true;
    vm_stats.prefetched++;
    vpage_attach(vpage, frame);
    start_read(vpage);
    return true;
}

static void fetch_ahead_in_region(struct space *space, vaddr_t address)
{
    const struct region *region = region_find(space, address);
    for (uint32_t left = pages_to_read_ahead(space, address); left > 0; left--) {
        address += PAGE_SIZE;
        if (address >= region->end)
            return;
        struct vpage *vpage = mapping_peek(space, region, address);
        if (!needs_reading(vpage))
            continue;
        struct mapping *mapping;
        if (mapping_get(space, region, address, &mapping) != FAULT_SERVED ||
            !read_ahead(space, address, vpage))
            return;
    }
}

void fetch_ahead_in_file(struct space *space, struct object *file, uint32_t index)
{
    struct vpage *demanded = object_find(file, index);
    vpage_hold(demanded);
    for (uint32_t left = pages_to_read_ahead(space, NO_ADDRESS); left > 0; left--) {
        struct vpage *vpage = object_find(file, ++index);
        if (needs_reading(vpage) && !read_ahead(space, NO_ADDRESS, vpage))
            break;
    }
    vpage_release(demanded);
}

static enum page_source source_of(const struct vpage *vpage)
{
    return vpage->in_file ? SOURCE_FILE : SOURCE_SWAP;
}

/* A page that is read in goes to the pool of its first mapping, so that must be the asker's. */
static void put_first(struct space *space, vaddr_t address, struct vpage *vpage)
{
    if (address == NO_ADDRESS || !vpage_has_many_mappings(vpage))
        return;
    struct mapping *mapping = mapping_find(space, address);
    list_remove(&mapping->link);
    list_push_front(&vpage->mappings, &mapping->link);
}

static SLOW_PATH void read_on_demand(struct space *space, vaddr_t address, struct vpage *vpage)
{
    put_first(space, address, vpage);
    start_read(vpage);
    if (vm_settings.prefetch && address != NO_ADDRESS) {
        vpage_hold(vpage);
        fetch_ahead_in_region(space, address);
        vpage_release(vpage);
    }
    space->source = source_of(vpage);
}

void fetch_start(struct space *space, vaddr_t address, struct vpage *vpage, struct frame *frame)
{
    if (vpage->frame || vpage_is_cut_off(vpage)) {
        /* While we waited for the frame, another process fetched the page or truncated its file. */
        frame_free(frame);
        return;
    }
    vpage_attach(vpage, frame);
    if (vpage->stored) {
        read_on_demand(space, address, vpage);
    } else {
        cpu_fill_page(frame_data(frame), 0);
        vm_stats.zero_fills++;
        space->source = SOURCE_ZEROS;
        replacement_admit(frame, space, address);
    }
}

static bool is_being_read(const struct vpage *vpage)
{
    return vpage->frame && vpage->frame->state == FRAME_READING;
}

/* An evicted page whose frame has not been reused comes back with no I/O. */
static void rescue(struct space *space, vaddr_t address, struct frame *frame)
{
    replacement_withdraw(frame);
    replacement_admit(frame, space, address);
    if (vm_settings.daemon)
        vm_stats.rescues++;
    space->source = SOURCE_FREE_POOL;
    reclaim_after_rescue(space, address, frame->vpage);
}

static SLOW_PATH enum fault_result wait_or_rescue(struct space *space, vaddr_t address,
                                                  struct vpage *vpage)
{
    if (is_being_read(vpage)) {
        space->source = source_of(vpage);
        load_control_note_paging(space);
        vpage_hold(vpage);
        while (is_being_read(vpage))
            hook_sleep(vpage);
        vpage_release(vpage);
    }
    if (!vpage->frame)
        return vpage->unreadable ? FAULT_IO_ERROR : FAULT_RETRY;
    if (!frame_is_resident(vpage->frame))
        rescue(space, address, vpage->frame);
    return FAULT_SERVED;
}

enum fault_result fetch_finish(struct space *space, vaddr_t address, struct vpage *vpage)
{
    return frame_is_resident(vpage->frame) ? FAULT_SERVED : wait_or_rescue(space, address, vpage);
}

void fetch_done(struct frame *frame, bool ok)
{
    struct vpage *vpage = frame->vpage;
    if (vpage->holds)
        hook_wake_all(vpage);
    if (!ok) {
        vpage->unreadable = true;
        frame_free(frame);
        return;
    }

    if (vpage->in_file) {
        vm_stats.file_reads++;
    } else {
        vm_stats.swap_ins++;
        /* A page keeps its slot, to save a write later, unless others are stuck for want of one. */
        if (replacement_is_stuck()) {
            vpage_free_block(vpage);
            frame->dirty = true;
        }
    }
    replacement_admit_for_mapper(frame);
    if (frame->prefetched)
        vpage_for_each_mapping(mapping, vpage)
            mapping_install_early(mapping);
    reclaim_notify();
}
