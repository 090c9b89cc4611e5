/*
 * The accessed and dirty bits. The MMU sets them in a page-table entry when the page is used or
 * written. A page is referenced, or dirty, if the entry of any of its mappings says so.
 *
 * The policy, the working-set sampler and the code that writes pages back all need these bits,
 * and each clears them at its own times. So a bit is never just cleared in a page table. It is
 * moved into one copy for each of them, and each clears only its own:
 *
 *     accessed  ->  frame->referenced and frame->used    for the policy
 *                   mapping->used                        for the working set
 *     dirty     ->  frame->modified                      for the policy
 *                   frame->dirty                         for writing back
 *
 * With bits=emulated the MMU's bits are ignored, as on machines that have none. Protection does
 * their work: an entry is made present only by a reference and writable only by a write, and
 * "clearing the bit" takes that permission away again.
 *
 * Hundreds of processes may share a page, and reading all their entries at every look would take
 * too long. So a look keeps only the 32 newest mappings. It empties the entries of the rest and
 * marks them as parked, and later looks skip them. If such a process uses the page again, a fault
 * refills its entry and makes its mapping the newest, so no use is missed.
 */
#pragma once

#include "mm/structures/mapping.h"

/* Whether a fault was taken only to keep an emulated bit. */
static inline bool fault_is_for_a_bit(const struct fault *fault)
{
    return vm_settings.bits == BITS_EMULATED && fault->source == SOURCE_MAPPING;
}

/* These clear one entry's accessed bit, or the whole entry, and keep what it knew. */
void bits_take_accessed(struct mapping *mapping);
void bits_unmap(struct mapping *mapping);

/* These take one bit from every mapping of a frame. The first counts the entries. */
uint32_t bits_take_all_accessed(struct frame *frame);
void bits_take_all_dirty(struct frame *frame);
/* Empties every entry that maps the frame, and keeps what they knew. */
void bits_unmap_all(struct frame *frame);
/* Takes the dirty bits, and makes the next write fault. */
void bits_write_protect_all(struct frame *frame);

/* MMU_ACCESSED and MMU_DIRTY as they stand in the frame's page-table entries. Changes nothing. */
unsigned bits_peek(struct frame *frame);
/* Whether the frame or any of its entries says that it is dirty. */
bool bits_is_dirty(struct frame *frame);
