/*
 * A mapping: one address of one space leading to one virtual page. It lasts from the first
 * reference until the address is unmapped. The page-table entry is only a cache of it, which can
 * be emptied at any time and is filled again by the next fault.
 */
#pragma once

#include "mm/structures/region.h"
#include "mm/structures/vpage.h"

struct mapping {
    struct vpage *vpage;
    struct list link; /* among the page's mappings */
    struct space *space;
    vaddr_t address;
    uint8_t protection; /* these two are its region's */
    bool shared;
    bool used : 1; /* the working set's copy of the accessed bit: see bits.h */
    bool in_working_set : 1;
    bool parked : 1;      /* its entry is known to be empty: see bits.h */
    uint8_t idle_samples; /* samples of the working set since it was last used */
};

static inline struct mapping *mapping_find(struct space *space, vaddr_t address)
{
    return sparse_get(&space->mappings, address / PAGE_SIZE);
}

/* NULL if the page has none. */
static inline struct mapping *mapping_first(struct vpage *vpage)
{
    return list_member(vpage->mappings.next, &vpage->mappings, struct mapping, link);
}

/* Like vpage_for_each_mapping, but stops at the parked mappings, which come last. */
#define vpage_for_each_unparked(item, vpage)                                 \
    for (struct mapping *item = mapping_first(vpage); item && !item->parked; \
         item = list_member(item->link.next, &(vpage)->mappings, struct mapping, link))

/* Makes it the first of its page's mappings, and so no longer parked. */
void mapping_put_first(struct mapping *mapping);

/* Whether a write must go to a private copy, because someone else may read this page. */
bool mapping_needs_copy(const struct mapping *mapping);

/* Sets fault->mapping, for an address in `region`. On a first reference, makes the mapping. */
enum fault_result mapping_get(struct fault *fault, const struct region *region);
/* The page that a reference there would find, or NULL if it would make a new one. */
struct vpage *mapping_peek(struct space *space, const struct region *region, vaddr_t address);
/* For fork: gives `space` the same page at the same address. False if memory ran out. */
bool mapping_share(struct space *space, const struct region *region,
                   const struct mapping *original);

/*
 * Before either of these, bits_unmap must have emptied the page-table entry. The page that the
 * mapping leaves is destroyed if nothing else leads to it. Whoever destroys a range of mappings
 * also clears that range of space->mappings.
 */
void mapping_destroy(struct mapping *mapping);
void mapping_redirect(struct mapping *mapping, struct vpage *vpage);

/* Fills the page-table entry for a reference that is legal, needs no copy and finds its page. */
void mapping_install(struct mapping *mapping, enum access access);
/* Fills it before any reference, to save a fault, if the page is resident and that is allowed. */
void mapping_install_early(struct mapping *mapping);
