/*
 * A backing store is where pages are kept when they are not in frames: a row of page-sized blocks
 * on a device. There are two, the swap area and the file store. A block of swap is called a slot.
 */
#pragma once

#include "mm/swap/device.h"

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

/* Queues a request, whose `io`, `frame` and `done` are set, for one of the store's blocks. */
void backing_submit(struct backing *backing, uint32_t block, struct request *request);
/* Hurries, and waits for, the writes to either store that are pending now. May sleep. */
void backing_drain_writes(void);

static inline bool backing_is_full(const struct backing *backing)
{
    return backing->used == backing->size;
}
