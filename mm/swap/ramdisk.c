/*
 * The ramdisk: memory outside the frames that behaves like a disk. A block's number is its
 * physical page number. Each request takes `latency` microseconds; without that, paging would be
 * nearly free and there would be no thrashing to see.
 */
#include "arch/x86/cpu.h"
#include "arch/x86/mmu.h"
#include "arch/x86/timer.h"
#include "mm/support/settings.h"
#include "mm/swap/device.h"

static uint64_t free_since; /* while one request ends and the next begins; otherwise 0 */

static void transfer(void)
{
    void *block = mmu_window(ramdisk.block * PAGE_SIZE), *page = frame_data(ramdisk.serving);
    if (ramdisk.serving->io == IO_READ)
        cpu_copy_page(page, block);
    else
        cpu_copy_page(block, page);
}

static void complete(struct alarm *alarm)
{
    transfer();
    /* If this interrupt is late, the next request does not pay for it. */
    free_since = alarm->when;
    device_done(&ramdisk, true);
    free_since = 0;
}

static bool start(struct device *device)
{
    static struct alarm completion = {.ring = complete};
    if (vm_settings.latency_us == 0 || device->continues) {
        transfer();
        return true;
    }
    alarm_set(&completion,
              (free_since ? free_since : timer_now()) + vm_settings.latency_us * NS_PER_US);
    return false;
}

struct device ramdisk = {start, LIST_INIT(ramdisk.urgent), LIST_INIT(ramdisk.background)};
