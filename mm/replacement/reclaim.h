/* Getting a frame for a fault: by taking one that is available, or else by evicting and waiting. */
#pragma once

#include "mm/structures/vpage.h"

/*
 * An empty frame, which the caller must give a page, or free, before it sleeps. May sleep. NULL if
 * no page can be evicted, or if the process is killed as it waits.
 */
struct frame *reclaim_frame(struct fault *fault);
/* The same for a page that is not worth waiting for: NULL unless a frame can be had at once. */
struct frame *reclaim_spare_frame(const struct fault *fault);
