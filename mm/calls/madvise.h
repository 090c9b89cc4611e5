/* A program's advice on which of its pages should go. The range must not be locked. */
#pragma once

#include "mm/structures/space.h"

/* MADV_COLD: the pages look unused to the policy, until they are next referenced. May sleep. */
void madvise_cold(struct space *space, vaddr_t start, vaddr_t end);
/* MADV_PAGEOUT: evicts them, and frees their frames, so the next reference must read. May sleep. */
void madvise_page_out(struct space *space, vaddr_t start, vaddr_t end);
