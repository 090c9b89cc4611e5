/*
 * Recording a program's reference string. With record=N a process has only N pages mapped at a
 * time, though the others stay resident, so a reference to any other page traps and is written
 * down. A software-loaded TLB works in the same way.
 */
#pragma once

#include "mm/structures/access.h"
#include "mm/support/settings.h"

/* The pages that a process has mapped, which are replaced in FIFO order. */
struct recording {
    vaddr_t recent_pages[RECORD_MOST_PAGES];
    uint32_t oldest_recent;
};

/* Comes after each fault that was served. */
void record_reference(struct space *space, vaddr_t address, enum access access);
/* Sends what has not been sent yet. */
void record_flush(void);
