/*
 * Cleaning: when is a modified page written back? When it is evicted, at the latest. The daemon
 * (replacement/daemon.h) evicts before frames are needed, so that faults seldom wait for a write.
 * A page may also be cleaned while it stays in use: see sync.h.
 *
 * A page may be written to while it is being cleaned. Its dirty bit is cleared before the device
 * reads the frame, never after, so such a write is always noticed:
 *
 *        kernel                              process
 *        clears the dirty bit, invlpg
 *        queues the write
 *                                            writes: the MMU sets the dirty bit again
 *        the device copies the frame
 *        evicts: dirty, so written again
 */
#pragma once

#include "mm/structures/vpage.h"

/* Makes sure that the page has a block to be written to. False if swap is full. */
bool cleaning_reserve_block(struct vpage *vpage);
/* Whether dirty pages are waiting for room in a full swap area. */
bool cleaning_is_stuck(void);

/* Sees an evicted frame on its way: straight to the free pool if clean, else after a write. */
void cleaning_send_off(struct frame *frame);
/* Counts a fault that must wait for a victim's write, once however many it waits for. */
void cleaning_note_wait(struct fault *fault);
/* Queues a write. The dirty bits have been taken from the entries, and the page has a block. */
void cleaning_start_write(struct frame *frame);
