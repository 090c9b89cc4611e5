#include "mm/vm.h"

#include "arch/x86/physical.h"
#include "arch/x86/timer.h"
#include "mm/fault.h"
#include "mm/fetch/fetch.h"
#include "mm/load_control/working_set.h"
#include "mm/observers/check.h"
#include "mm/observers/events.h"
#include "mm/observers/replay.h"
#include "mm/placement/huge.h"
#include "mm/replacement/daemon.h"
#include "mm/swap/device.h"
#include "mm/upcalls.h"

#define TICKS_PER_REVIEW 4

struct vm_stats vm_stats;
uint64_t cycles_in_faults;

static bool put_on_ramdisk(struct backing *backing, uint32_t pages)
{
    return backing_init(backing, &ramdisk, physical_reserve_top(pages * PAGE_SIZE) / PAGE_SIZE,
                        pages);
}

const char *vm_init(uint32_t preloaded_pages)
{
    daemon_init();
    bool on_disk = vm_settings.swap_device == SWAP_ON_DISK;
    if (!frame_init() || !huge_init() ||
        !put_on_ramdisk(&file_store, preloaded_pages + vm_settings.store_pages) ||
        (!on_disk && !put_on_ramdisk(&swap_area, vm_settings.swap_pages)))
        return "too little memory for the kernel's tables";
    return on_disk ? disk_init() : NULL;
}

bool vm_apply_settings(void)
{
    list_for_each(space, &all_spaces, struct space, link)
        space->next_sample = 0; /* the window may be shorter now */
    return allocation_apply_settings();
}

static void narrate(const struct space *space, vaddr_t address, enum access access, uint64_t ns)
{
    static const char *const stories[] = {
        [SOURCE_MAPPING] = "already resident; page-table entry refilled",
        [SOURCE_SHARED] = "already resident; shared",
        [SOURCE_ZEROS] = "filled with zeros",
        [SOURCE_COPY] = "copied on write",
        [SOURCE_FREE_POOL] = "rescued from the free pool",
        [SOURCE_FILE] = "read from its file",
        [SOURCE_SWAP] = "read from swap",
        [SOURCE_HUGE] = "a 4 MiB page",
    };
    hook_log("fault: %s (pid %d) %s 0x%08x: %s, %llu us\n", space->name, space->pid,
             access == ACCESS_WRITE ? "writes" : "reads", address, stories[space->source],
             DIV_ROUND_UP(ns, NS_PER_US));
}

/* For whoever is watching. */
static SLOW_PATH void report_fault(struct space *space, vaddr_t address, enum access access,
                                   uint64_t cycles)
{
    uint64_t duration = timer_to_ns(cycles);
    event(EVENT_FAULT, timer_now() - duration, space->pid, address,
          space->source | (access == ACCESS_WRITE ? EVENT_BY_WRITE : 0));
    if (vm_settings.verbose)
        narrate(space, address, access, duration);
}

static void count_fault(struct space *space, vaddr_t address, enum access access, uint64_t cycles)
{
    cycles_in_faults += cycles;
    vm_stats.faults++;
    space->faults++;
    if (source_is_major(space->source)) {
        vm_stats.major_faults++;
        space->major_faults++;
    } else if (space->source == SOURCE_MAPPING && vm_settings.bits == BITS_EMULATED) {
        vm_stats.bit_faults++;
    }
    if (space->replay && space->source != SOURCE_MAPPING)
        replay_count_fault(space, address);
    if (vm_settings.events || vm_settings.verbose)
        report_fault(space, address, access, cycles);
}

enum fault_result vm_fault(struct space *space, vaddr_t address, enum access access,
                           uint32_t fingerprint)
{
    uint64_t start = timer_cycles();
    progress_note_fault(space, address, fingerprint);
    space->source = SOURCE_MAPPING;
    enum fault_result result = page_fault(space, address, access);
    if (result == FAULT_SERVED || result == FAULT_RETRY)
        count_fault(space, address, access, timer_cycles() - start);
    if (result == FAULT_SERVED && vm_settings.record)
        record_reference(space, address, access);
    return result;
}

void vm_tick(struct space *space)
{
    static uint32_t ticks;
    if (space) {
        progress_tick(space);
        struct pool *pool = space_pool_at(space, NO_ADDRESS);
        sampling_tick(pool, allocation_sampler(space));
    }
    if (++ticks % TICKS_PER_REVIEW == 0)
        load_control_review();
}

void vm_return_to_user(struct space *space)
{
    if (space->cpu_ns >= space->next_sample)
        working_set_age(space);
    if (vm_settings.check)
        check_now_and_then();
    load_control_gate(space);
}
