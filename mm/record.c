#include "mm/record.h"

#include "arch/x86/emulator.h"
#include "mm/bits.h"

/* A reference is one word: the page's address, the low 11 bits of the pid, and a bit for a write.
 */
static uint32_t references[1024];
static uint32_t reference_count;

void record_flush(void)
{
    if (reference_count)
        emulator_send(CHANNEL_REFERENCES, references, reference_count * sizeof *references);
    reference_count = 0;
}

void record_reference(struct space *space, vaddr_t address, enum access access)
{
    vaddr_t page = ROUND_DOWN(address, PAGE_SIZE);
    references[reference_count++] =
        page | ((uint32_t)space->pid << 1) % PAGE_SIZE | (access == ACCESS_WRITE);
    if (reference_count == COUNT_OF(references))
        record_flush();

    struct recent_pages *recent = &space->recent;
    for (uint32_t i = 0; i < vm_settings.record; i++)
        if (recent->pages[i] == page)
            return; /* the first write to a page that was mapped for reading */
    struct mapping *oldest = mapping_find(space, recent->pages[recent->oldest]);
    if (oldest)
        bits_unmap(oldest);
    recent->pages[recent->oldest] = page;
    recent->oldest = (recent->oldest + 1) % vm_settings.record;
}
