/* Start reading here. Everything else in mm/ is called from these steps, or prepares for them. */
#include "mm/fault.h"

#include "mm/fetch/cow.h"
#include "mm/fetch/fetch.h"
#include "mm/fetch/prefetch.h"
#include "mm/huge/huge.h"
#include "mm/replacement/reclaim.h"
#include "mm/structures/mapping.h"

enum fault_result page_fault(struct space *space, vaddr_t address, enum access access,
                             struct fault *fault)
{
    *fault = (struct fault){.space = space, .address = address};

    /* 1. Is the reference legal? */
    struct region *region = region_for_fault(space, address);
    if (!region)
        return FAULT_UNMAPPED;
    if (!protection_allows(region->protection, access))
        return FAULT_FORBIDDEN;
    if (region->huge)
        return huge_fault(fault, region, access);

    /* 2. Which page is it, and where is it? */
    enum fault_result result = mapping_get(fault, region);
    if (result != FAULT_SERVED)
        return result;
    struct mapping *mapping = fault->mapping;
    struct vpage *vpage = mapping->vpage;

    if (!vpage->frame) {
        /* 3. Get a frame, evicting a victim if there is none. */
        struct frame *frame = reclaim_frame(fault);
        if (!frame)
            return FAULT_NO_FRAME;

        /* 4. Start to fill it: from swap, from a file, or with zeros. */
        fetch_start(fault, vpage, frame);
        prefetch_in_region(fault, region);
    }

    /* 5. Sleep until the page is there, or take it back from the free pool. */
    if (!frame_is_resident(vpage->frame))
        result = fetch_finish(fault, vpage);
    if (result != FAULT_SERVED)
        return result;

    /* 6. A write to a page that others can see goes to a private copy. */
    if (access == ACCESS_WRITE && mapping_needs_copy(mapping))
        result = copy_on_write(fault);

    /* 7. Fill the page-table entry. Returning from the trap restarts the instruction. */
    if (result == FAULT_SERVED)
        mapping_install(mapping, access);
    return result;
}
