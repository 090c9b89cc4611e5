/*
 * Pinned frames. A frame is PINNED while its page is mapped in a locked region. It is then in no
 * pool, so no policy can name it. mlock.h says which regions are locked.
 */
#pragma once

#include "mm/structures/mapping.h"

/*
 * The most frames that may be pinned at one time: half of those beyond the first 8. What is left is
 * always enough for any instruction to run.
 */
uint32_t pin_limit(void);

/* Whether some locked region maps the frame's page. */
bool pin_is_wanted(const struct frame *frame);
/* Pins or frees the frames behind a range, whose regions have just been locked or unlocked. */
void pin_review(struct space *space, vaddr_t start, vaddr_t end);
/* A fault has been served for a space that may have locked regions. */
void pin_note_fault(const struct fault *fault);
