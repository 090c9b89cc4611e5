/*
 * Pinned frames. A page is locked while any locked region maps it, and the frame of a locked page
 * is PINNED, however the page came in. That frame is in no pool, so no policy can name it.
 */
#pragma once

#include "mm/structures/mapping.h"

/* Whether some locked region maps the page. vpage->locked remembers the answer. */
bool pin_is_wanted(struct vpage *vpage);
/* Locks or unlocks a region, and the pages that it maps. */
void pin_set(struct space *space, struct region *region, enum lock wanted);
/* A fault has been served in a space with locked regions. If it made a copy, the lock moves. */
void pin_note_fault(const struct fault *fault);
