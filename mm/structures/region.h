/*
 * Regions: the ranges of an address space that may be referenced, and what lies behind each.
 *
 * A space keeps its regions in a balanced tree, in order of address. A region's weight in that tree
 * is the size of the hole below it, so a large hole is found as quickly as an address is.
 */
#pragma once

#include "lib/linux.h"
#include "mm/structures/access.h"
#include "mm/structures/space.h"

enum region_kind {
    REGION_MAPPED,
    REGION_HEAP,
    REGION_STACK, /* grows down when a reference falls below it */
    REGION_REPLAY /* holds the pages of a reference string */
};

enum lock {
    UNLOCKED,
    LOCKED,         /* by mlock: its pages are brought in, and stay */
    LOCKED_ON_FAULT /* they stay once they have been referenced */
};

struct region {
    struct tree_node node;
    vaddr_t start, end;    /* multiples of the page size */
    struct object *object; /* where its pages come from; NULL for private pages of zeros */
    uint32_t first_page;   /* the object's page that lies at `start` */
    uint8_t protection;    /* PROT_ bits */
    uint8_t kind;          /* enum region_kind */
    bool shared;           /* writes go to the object, not to private copies */
    bool never_writable;   /* shares a file that was opened only for reading */
    bool huge;             /* made of 4 MiB pages */
    uint8_t lock;          /* enum lock */
    uint8_t advice;        /* ADVICE_ bits */
};

/* A free range between two regions, as far as it lies between MMAP_START and MMAP_END. */
struct hole {
    vaddr_t start, end;
};

/* The region that holds `address`, or NULL. */
struct region *region_find(struct space *space, vaddr_t address);
/* The first region that ends above `address`, or NULL. */
struct region *region_above(struct space *space, vaddr_t address);
/* As region_find, but first grows the stack if `address` lies within its reach. */
struct region *region_for_fault(struct space *space, vaddr_t address);

/* The lowest hole of at least `size` bytes that ends above `address`. All zeros if none does. */
struct hole region_find_hole(struct space *space, vaddr_t address, size_t size);

/* NULL after the last. */
struct region *region_next(struct space *space, const struct region *region);

/* Declares `item` and runs it over the regions that overlap [from, to). */
#define for_each_region_in(item, space, from, to)                                     \
    for (struct region *item = region_above(space, from); item && item->start < (to); \
         item = region_next(space, item))

static inline bool region_range_is_free(struct space *space, vaddr_t start, vaddr_t end)
{
    const struct region *region = region_above(space, start);
    return !region || region->start >= end;
}

static inline size_t region_page_size(const struct region *region)
{
    return region->huge ? HUGE_PAGE_SIZE : PAGE_SIZE;
}

/* The page of the region's object that lies at `address`. */
static inline uint32_t region_page(const struct region *region, vaddr_t address)
{
    return region->first_page + (address - region->start) / PAGE_SIZE;
}

/* Whether the access is legal. 32-bit paging cannot forbid only reading, or only executing. */
bool protection_allows(unsigned protection, enum access access);

/* A copy of `model` that is in no space yet, or NULL. */
struct region *region_create(const struct region *model);
void region_destroy(struct region *region);

/* The region's range must be free. */
void region_insert(struct space *space, struct region *region);
/* Takes the region out of its space. The caller has removed its mappings. */
void region_remove(struct space *space, struct region *region);
void region_set_lock(struct space *space, struct region *region, enum lock lock);
/* Cuts the region in two at an address inside it. False if memory ran out. */
bool region_split(struct space *space, struct region *region, vaddr_t address);
/* Undoes that: if two regions meet at `address`, and one could stand for both, makes them one. */
void region_merge_at(struct space *space, vaddr_t address);
