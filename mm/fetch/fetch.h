/*
 * Fetch: when does a page come in? On demand, or with prefetch=N, along with the page before it.
 *
 * `space` and `address` say for whom the page is wanted. When the kernel wants a file's page for
 * read or write, the address is NO_ADDRESS.
 */
#pragma once

#include "mm/structures/space.h"
#include "mm/structures/vpage.h"

#define NO_ADDRESS 0

struct object;

/* Gives the page a frame from reclaim_frame, and starts to fill it. */
void fetch_start(struct space *space, vaddr_t address, struct vpage *vpage, struct frame *frame);
/* May sleep. After FAULT_SERVED the page is resident until the caller next sleeps. */
enum fault_result fetch_finish(struct space *space, vaddr_t address, struct vpage *vpage);

/* Reads ahead of page `index` of a file that is being read with read(). */
void fetch_ahead_in_file(struct space *space, struct object *file, uint32_t index);

/* The device has finished a read. */
void fetch_done(struct frame *frame, bool ok);
