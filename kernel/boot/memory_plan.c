#include "kernel/boot/memory_plan.h"

#include "arch/x86/physical.h"
#include "kernel/console.h"
#include "kernel/options/options.h"
#include "lib/format.h"

#define PAGES_PER_MIB (MIB / PAGE_SIZE)

/* A setting that takes memory: how much for each unit, and how far its default may shrink. */
static const struct appetite {
    uint32_t *setting;
    uint32_t pages_each, least;
} appetites[] = {
    {&vm_settings.huge_pages, HUGE_PAGE_SIZE / PAGE_SIZE, 0},
    {&vm_settings.store_pages, 1, PAGES_PER_MIB},
    {&vm_settings.swap_pages, 1, 2 * PAGES_PER_MIB},
    {&vm_settings.frames, 1, 256},
};

static uint32_t ramdisk_pages(uint32_t preloaded)
{
    bool swap_too = vm_settings.swap_device == SWAP_ON_RAMDISK;
    return preloaded + vm_settings.store_pages + (swap_too ? vm_settings.swap_pages : 0);
}

/* What must lie in the direct map: frames, aligned 4 MiB pages, and the kernel's records. */
static uint32_t direct_pages(uint32_t preloaded)
{
    uint32_t huge = vm_settings.huge_pages ? vm_settings.huge_pages + 1 : 0;
    uint32_t records = 2 * PAGES_PER_MIB + vm_settings.frames / 32 + ramdisk_pages(preloaded) / 64;
    return vm_settings.frames + huge * (HUGE_PAGE_SIZE / PAGE_SIZE) + records;
}

static uint32_t all_pages(uint32_t preloaded)
{
    return direct_pages(preloaded) + ramdisk_pages(preloaded);
}

/* Halves the largest default, the frames last of all. False if none can shrink. */
static bool shrink_a_default(void)
{
    const struct appetite *largest = NULL;
    uint32_t most = 0;
    for (const struct appetite *each = appetites; each < appetites + COUNT_OF(appetites); each++) {
        uint32_t pages =
            each->setting == &vm_settings.frames ? 1 : *each->setting * each->pages_each;
        if (!option_was_given(each->setting) && *each->setting > each->least && pages > most) {
            largest = each;
            most = pages;
        }
    }
    if (largest)
        *largest->setting /= 2;
    return largest != NULL;
}

bool memory_plan(uint32_t preloaded, char why[MESSAGE_SIZE])
{
    uint32_t room = physical_room() / PAGE_SIZE, direct_room = physical_direct_room() / PAGE_SIZE;
    bool shrunk = false;
    while (all_pages(preloaded) > room || direct_pages(preloaded) > direct_room) {
        shrunk = shrink_a_default();
        if (shrunk)
            continue;
        if (all_pages(preloaded) > room)
            format(why, MESSAGE_SIZE,
                   "too little memory: these options need %u MiB, and %u MiB is free",
                   DIV_ROUND_UP(all_pages(preloaded), PAGES_PER_MIB), room / PAGES_PER_MIB);
        else
            format(why, MESSAGE_SIZE,
                   "frames and huge-pages need %u MiB, but the kernel can map only %u",
                   DIV_ROUND_UP(direct_pages(preloaded), PAGES_PER_MIB),
                   direct_room / PAGES_PER_MIB);
        return false;
    }
    if (shrunk)
        console_log("pagelab: to fit this machine, frames=%u swap=%uM store=%uM huge-pages=%u\n",
                    vm_settings.frames, vm_settings.swap_pages / PAGES_PER_MIB,
                    vm_settings.store_pages / PAGES_PER_MIB, vm_settings.huge_pages);
    if (vm_settings.swap_device == SWAP_ON_DISK && !option_was_given(&vm_settings.swap_pages))
        vm_settings.swap_pages = 1024 * PAGES_PER_MIB; /* or as much of that as the disk has */
    return true;
}
