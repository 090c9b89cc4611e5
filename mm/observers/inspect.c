#include "mm/observers/inspect.h"

#include "arch/x86/physical.h"
#include "arch/x86/timer.h"
#include "lib/format.h"
#include "mm/allocation/quota.h"
#include "mm/load_control/load_control.h"
#include "mm/load_control/working_set.h"
#include "mm/observers/observe.h"
#include "mm/placement/huge.h"
#include "mm/placement/placement.h"
#include "mm/structures/bits.h"
#include "mm/structures/object.h"

static uint64_t clock_start;

void inspect_start_clock(void)
{
    clock_start = timer_now();
}

const struct vm_stats *inspect_stats(void)
{
    uint64_t now = timer_now();
    vm_stats.elapsed_ns = now - clock_start;
    vm_stats.fault_ns = observe_fault_ns();
    vm_stats.frames = vm_settings.frames;
    vm_stats.free_frames = frames_in_state[FRAME_FREE];
    vm_stats.pooled_frames = frames_in_state[FRAME_POOLED];
    vm_stats.swap_slots = swap_area.size;
    vm_stats.swap_used = swap_area.used;
    vm_stats.demand = demand;
    vm_stats.kernel_bytes = (uint64_t)kernel_pages.now * PAGE_SIZE;
    vm_stats.kernel_peak_bytes = (uint64_t)kernel_pages.peak * PAGE_SIZE;
    list_for_each(space, &all_spaces, struct space, link)
        if (space->suspended)
            vm_stats.longest_suspension_ns =
                MAX(vm_stats.longest_suspension_ns, now - space->load->since);
    return &vm_stats;
}

static bool is_dirty(struct frame *frame)
{
    return frame->dirty || (bits_peek(frame) & MMU_DIRTY);
}

const char *inspect_region_name(const struct region *region)
{
    if (region->object)
        return region->object->label;
    return region->kind == REGION_HEAP    ? "[heap]"
           : region->kind == REGION_STACK ? "[stack]"
                                          : "[anon]";
}

static void describe_region(struct space *space, const struct region *region,
                            struct region_info *info)
{
    *info = (struct region_info){region->start, region->end, region->protection, region->shared,
                                 region->huge};
    format(info->name, sizeof info->name, "%s", inspect_region_name(region));
    for (vaddr_t at = region->start; region->huge && at < region->end; at += HUGE_PAGE_SIZE)
        if (huge_is_touched(space, at))
            info->resident += HUGE_PAGE_SIZE / PAGE_SIZE;

    space_for_each_mapping(mapping, space, region->start, region->end) {
        struct vpage *vpage = mapping->vpage;
        if (frame_is_resident(vpage->frame)) {
            info->resident++;
            info->dirty += is_dirty(vpage->frame);
            info->pinned += vpage->frame->state == FRAME_PINNED;
        } else {
            info->swapped += !vpage->in_file && vpage->block != NO_BLOCK;
        }
    }
}

bool inspect_region(struct space *space, uint32_t index, struct region_info *info)
{
    for_each_region_in(region, space, 0, USER_END) {
        if (index-- == 0) {
            describe_region(space, region, info);
            return true;
        }
    }
    return false;
}

void inspect_space(struct space *space, struct process_info *info)
{
    for_each_region_in(region, space, 0, USER_END) {
        struct region_info part;
        describe_region(space, region, &part);
        info->resident += part.resident;
        info->swapped += part.swapped;
        if (part.huge)
            info->huge_pages += part.resident / (HUGE_PAGE_SIZE / PAGE_SIZE);
    }
    space->peak_resident = MAX(space->peak_resident, info->resident);
    info->size = space->size;
    info->nice = space->nice;
    info->working_set = space->working_set->pages;
    info->quota = quota_of(space);
    info->page_tables = mmu_count_tables(space->directory);
    info->faults = space->faults;
    info->major_faults = space->major_faults;
    info->suspensions = space->load->suspensions;
    placement_describe(space, info);
}

/* A hand that points at an empty slot will come to the next page first. */
static bool is_under_hand(const struct frame *frame)
{
    const struct pool *pool = frame->pool;
    uint32_t slot = frame->page.slot;
    while (slot != pool->hand % pool->slot_count) {
        slot = (slot ? slot : pool->slot_count) - 1;
        if (pool->slots[slot])
            return false;
    }
    return true;
}

struct frame_info inspect_frame(uint32_t index)
{
    struct frame *frame = &core_map[index];
    struct vpage *vpage = frame->vpage;
    if (!vpage)
        return (struct frame_info){0};

    uint32_t flags = FRAME_INFO_USED;
    if (frame->referenced || (bits_peek(frame) & MMU_ACCESSED))
        flags |= FRAME_INFO_REFERENCED;
    if (is_dirty(frame))
        flags |= FRAME_INFO_DIRTY;
    if (frame->state == FRAME_LEAVING || frame->state == FRAME_POOLED)
        flags |= FRAME_INFO_POOLED;
    if (frame->request.io != IO_NONE)
        flags |= FRAME_INFO_BUSY;
    if (frame->state == FRAME_PINNED)
        flags |= FRAME_INFO_PINNED;
    if (vpage_has_many_mappings(vpage))
        flags |= FRAME_INFO_SHARED;
    if (frame->state == FRAME_ACTIVE && is_under_hand(frame))
        flags |= FRAME_INFO_HAND;
    const struct mapping *mapping = mapping_first(vpage);
    return (struct frame_info){mapping ? mapping->space->pid : 0, flags};
}
