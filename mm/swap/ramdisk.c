#include "mm/swap/ramdisk.h"

#include "arch/x86/mmu.h"
#include "arch/x86/physical.h"
#include "arch/x86/timer.h"
#include "mm/support/settings.h"

static bool start(struct device *device);

static struct device ramdisk = {start, LIST_INIT(ramdisk.urgent), LIST_INIT(ramdisk.background)};
static uint64_t free_since; /* while one request ends and the next begins; otherwise 0 */

static void transfer(const struct request *request)
{
    void *block = mmu_window(request->block * PAGE_SIZE), *page = direct_pointer(request->frame);
    if (request->io == IO_READ)
        cpu_copy_page(page, block);
    else
        cpu_copy_page(block, page);
}

static void complete(struct alarm *alarm)
{
    transfer(ramdisk.serving);
    /* If this interrupt is late, the next request does not pay for it. */
    free_since = alarm->when;
    device_done(&ramdisk, IO_DONE);
    free_since = 0;
}

static bool start(struct device *device)
{
    static struct alarm completion = {.ring = complete};
    if (vm_settings.latency_us == 0 || device->merged) {
        transfer(ramdisk.serving);
        return true;
    }
    alarm_set(&completion,
              (free_since ? free_since : timer_now()) + vm_settings.latency_us * NS_PER_US);
    return false;
}

bool ramdisk_hold(struct backing *backing, uint32_t pages)
{
    paddr_t memory = physical_reserve_top(pages * PAGE_SIZE);
    return backing_init(backing, &ramdisk, memory / PAGE_SIZE, pages);
}
