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
    bool in_working_set;
    uint8_t idle_samples; /* of the working set, since it was last used */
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

/* Whether a write must go to a private copy, because someone else may read this page. */
bool mapping_needs_copy(const struct mapping *mapping);

/* Finds the mapping at an address in `region`. On a first reference, makes it. */
enum fault_result mapping_get(struct space *space, const struct region *region, vaddr_t address,
                              struct mapping **found);
/* The page that a reference there would find, or NULL if it would make a new one. */
struct vpage *mapping_peek(struct space *space, const struct region *region, vaddr_t address);
/* Destroys their pages too, where nothing else leads to them. */
void mapping_destroy_range(struct space *space, vaddr_t start, vaddr_t end);

/* For fork: gives `child` the same pages at the same addresses. False if memory ran out. */
bool mapping_share_region(struct space *child, struct space *parent, const struct region *region);
/* For copy-on-write: leads the mapping to another page. */
void mapping_redirect(struct mapping *mapping, struct vpage *vpage);
void mapping_protect(struct mapping *mapping, unsigned protection);

/* Fills the page-table entry for a reference that is legal, needs no copy and finds its page. */
void mapping_install(struct mapping *mapping, enum access access);
/* The same with no reference in sight. It does nothing where every first use must fault. */
void mapping_install_early(struct mapping *mapping);
