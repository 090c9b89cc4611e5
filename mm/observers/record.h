/*
 * Recording a program's reference string. With record=N a process has only N pages mapped at a
 * time, though the others stay resident, so a reference to any other page traps and is written
 * down. A software-loaded TLB works in the same way.
 */
#pragma once

#include "mm/structures/access.h"

/* Comes after each fault that was served. */
void record_reference(struct space *space, vaddr_t address, enum access access);
/* Sends what has not been sent yet. */
void record_flush(void);
