/* The kernel's own memory, which is never paged. Nothing here sleeps. */
#pragma once

#include "lib/base.h"

/* These return NULL when memory runs out. More than half a page comes with a guard page below. */
void *heap_alloc(size_t size);
void *heap_alloc_zeroed(size_t size);
/* Accepts NULL. */
void heap_free(void *memory);
/* The room that an object of that size takes. */
size_t heap_bytes_for(size_t size);

/* Allocations not yet freed. */
extern uint32_t heap_objects;
