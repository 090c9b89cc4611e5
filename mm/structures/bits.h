/*
 * The accessed and dirty bits. A page is referenced, or dirty, if any of its mappings says so.
 *
 * Three parties want these bits: the policy, the working sets, and cleaning. So a bit is never
 * just cleared in a page table. It is moved: into the frame's flags and the mapping's working
 * set, where each party finds it and clears its own copy.
 *
 * With bits=emulated the MMU's bits are ignored, as on machines that have none. Protection does
 * their work: an entry is made present only by a reference and writable only by a write, and
 * "clearing the bit" takes that permission away again.
 */
#pragma once

#include "mm/structures/mapping.h"

/* These clear one entry's accessed bit, or the whole entry, and keep what it knew. */
void bits_take_accessed(struct mapping *mapping);
void bits_unmap(struct mapping *mapping);

/* The same for every mapping of a frame, and for the dirty bits. */
void bits_take_all_accessed(struct frame *frame);
void bits_take_all_dirty(struct frame *frame);
void bits_unmap_all(struct frame *frame);

/* Notes a reference that the MMU's bits do not tell of, such as the kernel's own to a file page. */
void bits_note(struct frame *frame, enum access access);

/* MMU_ACCESSED and MMU_DIRTY as they stand in the frame's page-table entries. Changes nothing. */
unsigned bits_peek(struct frame *frame);
