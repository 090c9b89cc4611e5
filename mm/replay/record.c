#include "mm/replay/record.h"

#include "arch/x86/emulator.h"
#include "mm/structures/bits.h"

/* A reference is one word: the page's address, the pid's low 11 bits, and a bit for a write. */
static uint32_t references[1024];
static uint32_t reference_count;

void record_flush(void)
{
    if (reference_count)
        emulator_send(CHANNEL_REFERENCES, references, reference_count * sizeof *references);
    reference_count = 0;
}

static bool is_huge(struct space *space, vaddr_t address)
{
    const struct region *region = region_find(space, address);
    return region && region->huge;
}

/* The page stays resident, but its next use traps. It may have been freed since it was mapped. */
static void unmap(struct space *space, vaddr_t page)
{
    struct mapping *mapping = mapping_find(space, page);
    if (mapping)
        bits_unmap(mapping);
    else if (is_huge(space, page))
        mmu_drop_table(space->directory, page);
}

RARE void record_reference(struct space *space, vaddr_t address, enum access access)
{
    vaddr_t page = ROUND_DOWN(address, is_huge(space, address) ? HUGE_PAGE_SIZE : PAGE_SIZE);
    references[reference_count++] =
        page | ((uint32_t)space->pid << 1) % PAGE_SIZE | (access == ACCESS_WRITE);
    if (reference_count == COUNT_OF(references))
        record_flush();

    struct recording *own = space->recording;
    for (uint32_t i = 0; i < vm_settings.record; i++)
        if (own->recent_pages[i] == page)
            return; /* the first write to a page that was mapped for reading */
    unmap(space, own->recent_pages[own->oldest_recent]);
    own->recent_pages[own->oldest_recent] = page;
    own->oldest_recent = (own->oldest_recent + 1) % vm_settings.record;
}
