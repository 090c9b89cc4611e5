#include "mm/swap/disk.h"

#include "arch/x86/ide.h"
#include "arch/x86/physical.h"
#include "lib/string.h"
#include "mm/support/settings.h"
#include "mm/swap/backing.h"

/* The first block, as mkswap writes it. The slots follow. */
struct swap_header {
    char boot_sector[1024];
    uint32_t version, last_block, bad_blocks;
    char rest[PAGE_SIZE - 1024 - 3 * 4 - 10];
    char signature[10];
};

static bool start(struct device *device)
{
    const struct request *request = device->serving;
    ide_start(request->block, request->frame, request->io == IO_WRITE);
    return false;
}

static void complete(bool ok)
{
    device_done(&disk, ok ? IO_DONE : IO_FAILED);
}

struct device disk = {start, LIST_INIT(disk.urgent), LIST_INIT(disk.background)};

static const char *use_disk(struct swap_header *header)
{
    uint32_t blocks = ide_init(header, complete);
    if (blocks == 0)
        return "swap-device=disk, but there is no readable disk as the primary IDE master";
    if (memcmp(header->signature, "SWAPSPACE2", sizeof header->signature) != 0 ||
        header->version != 1)
        return "the disk has no swap signature, so it was left alone: run mkswap -p 4096 on it";
    if (header->bad_blocks)
        return "the disk's swap header lists bad blocks: run mkswap without -c";
    uint32_t slots = MIN(MIN(header->last_block, blocks - 1), vm_settings.swap_pages);
    return backing_init(&swap_area, &disk, 1, slots) ? NULL : "too little memory for the swap map";
}

const char *disk_init(void)
{
    struct swap_header *header = kernel_page_alloc();
    if (!header)
        return "too little memory to read the disk";
    const char *problem = use_disk(header);
    kernel_page_free(header);
    return problem;
}
