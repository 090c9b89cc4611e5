/* The kernel's own memory, which is never paged. Nothing here sleeps. */
#pragma once

#include "lib/base.h"

/* These return NULL when memory runs out. More than half a page comes with a guard page below. */
void *heap_alloc(size_t size);
void *heap_alloc_zeroed(size_t size);
/* A shorter way to RECORD_SIZE bytes, for the mapping and the virtual page that faults make. */
#define RECORD_SIZE 24
void *heap_alloc_record(void);
/* Accepts NULL. */
void heap_free(void *memory);

/* Allocations not yet freed. */
extern uint32_t heap_objects;
