/* Getting a frame for a fault: by taking one, or else by evicting, waiting or killing. */
#pragma once

#include "mm/structures/frame.h"
#include "mm/structures/space.h"

/* A frame for `address` of `space`, as from frame_take. May sleep. NULL if killed meanwhile. */
struct frame *reclaim_frame(struct space *space, vaddr_t address);
/* The same for prefetch, which does without rather than wait. */
struct frame *reclaim_spare_frame(struct space *space, vaddr_t address);
/* A rescue uses up a frame like any other fault. This makes up for it. */
void reclaim_after_rescue(struct space *space, vaddr_t address, struct vpage *rescued);

/* Says that a frame has become available, or evictable. */
void reclaim_notify(void);
