/*
 * A virtual page: 4 KiB of data, wherever it happens to be. Processes that share a page point to
 * the same vpage, so they go on sharing it while it is in swap.
 *
 *    space A --> mapping --+                 +--> frame   if it is in memory
 *                          +<--> vpage <-----+
 *    space B --> mapping --+       ^         +--> block   of swap, or of the file store
 *                                  |
 *                    object (a file, or shared anonymous memory), if it belongs to one
 *
 * With neither a frame nor a stored copy, a page is all zeros.
 */
#pragma once

#include "mm/structures/frame.h"
#include "mm/swap/backing.h"

struct vpage {
    struct frame *frame;
    uint32_t block;       /* its own place in the backing store, or NO_BLOCK */
    struct list mappings; /* every mapping that leads to it: the reverse map */
    uint32_t wanted;      /* the number of running processes' working sets that hold it */
    uint16_t holds;       /* see vpage_hold */
    bool stored : 1;      /* the block has been written */
    bool in_object : 1;   /* lives as long as its object, mapped or not */
    bool in_file : 1;     /* is backed by the file store, not by swap */
    bool locked : 1;      /* a locked region maps it: see calls/pin.h */
    bool unreadable : 1;  /* the latest read failed */
};

#define vpage_for_each_mapping(item, vpage) \
    list_for_each(item, &(vpage)->mappings, struct mapping, link)

extern uint32_t vpage_count;
extern uint32_t vpage_holds; /* summed over all pages */

/* A page of zeros, or NULL. */
struct vpage *vpage_create(void);
/* The same in memory from heap_alloc, which vpage_destroy will free. */
void vpage_init(struct vpage *vpage);
/* The page must have no mappings. */
void vpage_destroy(struct vpage *vpage);

/* Throws the data away, giving up the frame and the block. No page table may map the frame. */
void vpage_discard(struct vpage *vpage);
void vpage_free_block(struct vpage *vpage);

/*
 * Keeps the page from being evicted. Whoever sleeps until the page's read or write ends must hold
 * it. A holder must never wait for a frame, or the holders could have every frame between them.
 */
void vpage_hold(struct vpage *vpage);
void vpage_release(struct vpage *vpage);
void vpage_wake_holders(struct vpage *vpage);

/* Marks the page as locked, and pins its frame if it is resident. */
void vpage_lock(struct vpage *vpage);

void vpage_attach(struct vpage *vpage, struct frame *frame);
/* Parts the page from its frame, and returns the frame. */
struct frame *vpage_detach(struct vpage *vpage);

/* Queues a transfer between the page's frame and its block. `done` is called when that ends. */
void vpage_start_io(struct vpage *vpage, enum io io, request_done *done);

static inline struct frame *frame_of_request(struct request *request)
{
    return CONTAINER_OF(request, struct frame, request);
}

static inline struct backing *vpage_backing(const struct vpage *vpage)
{
    return vpage->in_file ? &file_store : &swap_area;
}

static inline bool vpage_has_many_mappings(const struct vpage *vpage)
{
    return vpage->mappings.next != vpage->mappings.prev;
}

/* A file's page has a block from its first use until the file is truncated below it. */
static inline bool vpage_is_cut_off(const struct vpage *vpage)
{
    return vpage->in_file && vpage->block == NO_BLOCK;
}
