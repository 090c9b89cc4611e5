/* Backing stores: rows of page-sized blocks on a device. A block of the swap area is a slot. */
#pragma once

#include "lib/base.h"

#define NO_BLOCK UINT32_MAX

struct backing {
    const char *name;
    struct device *device;
    uint32_t first; /* the device's number for block 0 */
    uint32_t size;
    uint32_t used; /* the bad ones included */
    uint32_t bad;  /* failed a write, and so stay in use for ever */
    uint32_t next; /* where the search goes on, so that pages written in a row lie in a row */
    uint32_t *map; /* a set bit is a block in use */
};

extern struct backing swap_area, file_store;

/* False if memory ran out. */
bool backing_init(struct backing *backing, struct device *device, uint32_t first, uint32_t size);

/* NO_BLOCK if it is full. */
uint32_t backing_alloc(struct backing *backing);
void backing_free(struct backing *backing, uint32_t block);

static inline bool backing_is_full(const struct backing *backing)
{
    return backing->used == backing->size;
}
