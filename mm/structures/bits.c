#include "mm/structures/bits.h"

#include "mm/load_control/working_set.h"
#include "mm/support/settings.h"

static bool emulated(void)
{
    return vm_settings.bits == BITS_EMULATED;
}

/* What an entry says about use, as MMU_ACCESSED and MMU_DIRTY. */
static unsigned evidence(unsigned entry)
{
    if (emulated())
        return entry & MMU_PRESENT ? MMU_ACCESSED : 0; /* a write was noted at its fault */
    return entry & (MMU_ACCESSED | MMU_DIRTY);
}

static void note_use(struct frame *frame)
{
    frame->referenced = frame->used = true;
    if (frame->prefetched) {
        frame->prefetched = false;
        vm_stats.prefetch_used++;
    }
}

static void note_write(struct frame *frame)
{
    frame->modified = frame->dirty = true;
}

/* Clears `bits` in the mapping's entry. Those of `kept` that were set there go to the frame. */
static inline void move(struct mapping *mapping, unsigned bits, unsigned kept)
{
    unsigned found = evidence(mmu_clear(mapping->space->directory, mapping->address, bits)) & kept;
    if (found & MMU_ACCESSED) {
        note_use(mapping->vpage->frame);
        working_set_add(mapping);
    }
    if (found & MMU_DIRTY)
        note_write(mapping->vpage->frame);
}

void bits_unmap(struct mapping *mapping)
{
    move(mapping, MMU_PRESENT, MMU_ACCESSED | MMU_DIRTY);
}

void bits_take_accessed(struct mapping *mapping)
{
    if (emulated())
        bits_unmap(mapping);
    else
        move(mapping, MMU_ACCESSED, MMU_ACCESSED);
}

void bits_take_all_accessed(struct frame *frame)
{
    vpage_for_each_mapping(mapping, frame->vpage)
        bits_take_accessed(mapping);
}

void bits_take_all_dirty(struct frame *frame)
{
    vpage_for_each_mapping(mapping, frame->vpage)
        move(mapping, emulated() ? MMU_WRITABLE | MMU_DIRTY : MMU_DIRTY, MMU_DIRTY);
}

void bits_unmap_all(struct frame *frame)
{
    vpage_for_each_mapping(mapping, frame->vpage)
        bits_unmap(mapping);
}

void bits_note(struct frame *frame, enum access access)
{
    note_use(frame);
    if (access == ACCESS_WRITE)
        note_write(frame);
}

unsigned bits_peek(struct frame *frame)
{
    unsigned found = 0;
    vpage_for_each_mapping(mapping, frame->vpage)
        found |= evidence(mmu_bits(mapping->space->directory, mapping->address));
    return found;
}

bool page_referenced(struct page *page)
{
    return frame_of(page)->referenced || (bits_peek(frame_of(page)) & MMU_ACCESSED);
}

bool page_modified(struct page *page)
{
    return frame_of(page)->modified || (bits_peek(frame_of(page)) & MMU_DIRTY);
}

void page_clear_referenced(struct page *page)
{
    bits_take_all_accessed(frame_of(page));
    frame_of(page)->referenced = false;
}
