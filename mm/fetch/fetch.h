/* Fetch: when does a page come in? When a fault demands it. prefetch.h reads ahead of that. */
#pragma once

#include "mm/structures/vpage.h"

/* Gives the page a frame from reclaim_frame, and starts to fill it. */
void fetch_start(struct fault *fault, struct vpage *vpage, struct frame *frame);
/*
 * Waits for the page's read, or rescues it from the free pool. May sleep. After FAULT_SERVED the
 * page is resident until the caller next sleeps.
 */
enum fault_result fetch_finish(struct fault *fault, struct vpage *vpage);

/* A device has ended the read of a page. */
void fetch_done(struct request *request, enum io_outcome outcome);
