/* The kernel's own memory, which is never paged. Nothing here sleeps. */
#pragma once

#include "lib/base.h"

/* These return NULL when memory runs out. More than half a page comes with a guard page below. */
void *heap_alloc(size_t size);
void *heap_alloc_zeroed(size_t size);
/* Accepts NULL. */
void heap_free(void *memory);

/* Allocations not yet freed. */
extern uint32_t heap_objects;
