/*
 * Ghosts: what a policy remembers of pages that it has evicted. A table finds a ghost by its
 * page's id, and keeps the ghosts in the order of their eviction.
 */
#pragma once

#include "mm/policy/policy.h"

struct ghost {
    struct list link;
    struct ghost *next_in_bucket;
    uint32_t id;
    uint32_t notes[]; /* the policy's own */
};

struct ghosts {
    struct list by_age;
    struct ghost **buckets;
    uint32_t bucket_count, count;
};

void ghosts_init(struct ghosts *ghosts);
void ghosts_destroy(struct ghosts *ghosts);

/* Remembers a page, with a copy of its notes. If memory is short, the page is just forgotten. */
void ghosts_add(struct ghosts *ghosts, uint32_t id, const uint32_t *notes, uint32_t note_count);
void ghosts_forget(struct ghosts *ghosts, struct ghost *ghost);

/* These give NULL if there is none. */
struct ghost *ghosts_find(struct ghosts *ghosts, uint32_t id);
struct ghost *ghosts_oldest(struct ghosts *ghosts);
