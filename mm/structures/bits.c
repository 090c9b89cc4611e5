#include "mm/structures/bits.h"

#define MOST_UNPARKED 32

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

/* Clears `bits` in the mapping's entry. Those of `kept` that were set are noted first. */
static void move(struct mapping *mapping, unsigned bits, unsigned kept)
{
    struct frame *frame = mapping->vpage->frame;
    unsigned found = evidence(mmu_clear(mapping->space->directory, mapping->address, bits)) & kept;
    if (found & MMU_ACCESSED) {
        frame_note_use(frame, ACCESS_READ);
        mapping->used = true;
    }
    if (found & MMU_DIRTY)
        frame->modified = frame->dirty = true;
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

static void park_oldest_mappings(struct frame *frame)
{
    uint32_t count = 0;
    vpage_for_each_mapping(mapping, frame->vpage) {
        if (mapping->parked)
            break;
        if (++count > MOST_UNPARKED) {
            bits_unmap(mapping);
            mapping->parked = true;
        }
    }
}

uint32_t bits_take_all_accessed(struct frame *frame)
{
    uint32_t entries = 0;
    vpage_for_each_unparked(mapping, frame->vpage) {
        bits_take_accessed(mapping);
        entries++;
    }
    if (entries > MOST_UNPARKED)
        park_oldest_mappings(frame);
    return entries;
}

void bits_take_all_dirty(struct frame *frame)
{
    vpage_for_each_unparked(mapping, frame->vpage)
        move(mapping, emulated() ? MMU_WRITABLE | MMU_DIRTY : MMU_DIRTY, MMU_DIRTY);
}

void bits_write_protect_all(struct frame *frame)
{
    vpage_for_each_mapping(mapping, frame->vpage)
        move(mapping, MMU_WRITABLE | MMU_DIRTY, MMU_DIRTY);
}

void bits_unmap_all(struct frame *frame)
{
    vpage_for_each_unparked(mapping, frame->vpage)
        bits_unmap(mapping);
}

unsigned bits_peek(struct frame *frame)
{
    unsigned found = 0;
    vpage_for_each_unparked(mapping, frame->vpage)
        found |= evidence(mmu_bits(mapping->space->directory, mapping->address));
    return found;
}

bool bits_is_dirty(struct frame *frame)
{
    return frame->dirty || (bits_peek(frame) & MMU_DIRTY);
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
