/*
 * Telling a policy which pages are used, on ordinary programs. No hardware reports each reference,
 * so a sampling hand goes round the pool and looks at the pages' accessed bits.
 *
 * The hand moves as CPU time passes. It also moves as pages come in, since a thrashing process can
 * replace a whole pool in very little CPU time. Each move reads a fixed number of page-table
 * entries, so it costs the same in any pool, and a large pool just takes longer to go round.
 *
 * Two pages do not wait for the hand. A victim is looked at before it goes. A new page is looked at
 * soon after its fault, so that its next use is not taken for part of the first.
 */
#pragma once

#include "mm/structures/frame.h"

/* A process that the pool serves has run for a millisecond. */
void sampling_tick(struct pool *pool);
void sampling_before_page_in(struct pool *pool);
/*
 * For a fault that was taken only to keep an emulated bit. A policy with an active list hears of
 * the use at once. True if that has moved the page to the active list.
 */
bool sampling_promote(struct frame *frame);
/* The policy's victim, once the policy has heard of that page's latest use. */
struct frame *sampling_choose_victim(struct pool *pool);
/* Tells the policy if this one page has been used since it last heard. */
void sampling_look_at(struct pool *pool, struct page *page);
