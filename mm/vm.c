#include "mm/vm.h"

#include "arch/x86/timer.h"
#include "mm/allocation/donor.h"
#include "mm/allocation/pools.h"
#include "mm/calls/mmap.h"
#include "mm/calls/peak.h"
#include "mm/calls/pin.h"
#include "mm/fault.h"
#include "mm/load_control/load_control.h"
#include "mm/load_control/out_of_memory.h"
#include "mm/load_control/working_set.h"
#include "mm/observers/check.h"
#include "mm/observers/events.h"
#include "mm/observers/observe.h"
#include "mm/observers/record.h"
#include "mm/observers/replay.h"
#include "mm/observers/watch.h"
#include "mm/placement/huge.h"
#include "mm/replacement/progress.h"
#include "mm/replacement/replacement.h"
#include "mm/replacement/sampling.h"
#include "mm/structures/bits.h"
#include "mm/support/heap.h"
#include "mm/swap/disk.h"
#include "mm/swap/ramdisk.h"

#define TICKS_PER_REVIEW 4

/* A space, with what each part of mm/ keeps about it. */
struct whole_space {
    struct space space;
    struct share share;
    struct progress progress;
    struct working_set working_set;
    struct load load;
    struct family family;
    struct watch watch;
};

const char *vm_init(uint32_t preloaded_pages)
{
    vm_settings.first_use_faults = vm_settings.bits == BITS_EMULATED || vm_settings.record;
    bool on_disk = vm_settings.swap_device == SWAP_ON_DISK;
    if (!frame_init() || !huge_init() ||
        !ramdisk_hold(&file_store, preloaded_pages + vm_settings.store_pages) ||
        (!on_disk && !ramdisk_hold(&swap_area, vm_settings.swap_pages)))
        return "too little memory for the kernel's tables";
    return on_disk ? disk_init() : NULL;
}

bool vm_apply_settings(void)
{
    list_for_each(space, &all_spaces, struct space, link)
        space->working_set->next_sample = 0; /* the window may be shorter now */
    return pools_apply_settings();
}

struct space *vm_create_space(int pid, const char *name)
{
    struct whole_space *whole = heap_alloc_zeroed(sizeof *whole);
    struct page_directory *directory = whole ? mmu_create() : NULL;
    if (!directory) {
        heap_free(whole);
        return NULL;
    }
    struct space *space = &whole->space;
    *space = (struct space){.pid = pid,
                            .name = name,
                            .directory = directory,
                            .share = &whole->share,
                            .progress = &whole->progress,
                            .working_set = &whole->working_set,
                            .load = &whole->load,
                            .family = &whole->family,
                            .watch = &whole->watch};
    list_push_back(&all_spaces, &space->link);
    space_changed();
    load_control_enter(space);
    event_name(pid, name);
    return space;
}

void vm_clear_space(struct space *space)
{
    mmap_remove(space, 0, USER_END);
    sparse_destroy(&space->mappings);
    sparse_destroy(&space->huge_pages);
    replay_end(space);
    space->heap_start = space->heap_end = space->next_fit = 0;
    space->has_locked = space->locks_new_regions = false;
}

void vm_destroy_space(struct space *space)
{
    space->dying = true;
    progress_made(space);
    vm_clear_space(space);
    list_remove(&space->link);
    space_changed();
    pools_dissolve(&space->share->pool);
    load_control_leave(space);
    out_of_memory_note_exit(space);
    mmu_destroy(space->directory);
    heap_free(CONTAINER_OF(space, struct whole_space, space));
    frame_notify(); /* even if it held no frame, it may have held swap */
}

static void note_resident(struct fault *fault)
{
    working_set_add(fault->mapping);
    if (fault_is_for_a_bit(fault))
        fault->promoted = sampling_promotes(fault->mapping->vpage->frame);
    if (fault->space->absent_count)
        peak_note_present(fault->mapping);
    if (fault->space->has_locked)
        pin_note_fault(fault);
}

enum fault_result vm_fault(struct space *space, vaddr_t address, enum access access,
                           uint32_t fingerprint)
{
    uint64_t start = timer_cycles();
    progress_note_fault(space, address, fingerprint);

    struct fault fault;
    enum fault_result result;
    do
        result = page_fault(space, address, access, &fault);
    while ((result == FAULT_NO_FRAME || result == FAULT_NO_MEMORY) && out_of_memory(result));

    if (fault.waited || source_is_major(fault.source))
        load_control_note_paging(&fault);
    if (result == FAULT_SERVED && fault.mapping)
        note_resident(&fault);
    if (result == FAULT_SERVED || result == FAULT_RETRY)
        observe_fault(&fault, access, timer_cycles() - start);
    if (result == FAULT_SERVED && vm_settings.record)
        record_reference(space, address, access);
    return result;
}

void vm_tick(struct space *space)
{
    progress_tick(space);
    donor_tick();
    struct pool *pool = pools_find(space, NO_ADDRESS);
    sampling_tick(pool);
    replacement_trim(pool);
}

void vm_review(void)
{
    static uint32_t ticks;
    if (++ticks % TICKS_PER_REVIEW == 0) {
        uint64_t start = timer_now();
        load_control_review();
        if (vm_settings.check)
            check_suspensions(start);
    }
}

void vm_return_to_user(struct space *space)
{
    if (working_set_age(space))
        event(EVENT_SAMPLE, event_clock(), space->pid, 0, space->working_set->pages);
    if (vm_settings.check)
        check_now_and_then();
    load_control_gate(space);
}
