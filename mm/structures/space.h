/* An address space: all that mm/ knows about one process. */
#pragma once

#include "arch/x86/pte.h"
#include "mm/allocation/allocation.h"
#include "mm/load_control/load_control.h"
#include "mm/observers/record.h"
#include "mm/replacement/progress.h"
#include "mm/structures/access.h"
#include "mm/support/sparse.h"
#include "mm/support/stats.h"

struct space {
    struct list link; /* in all_spaces */
    int pid;
    const char *name;

    struct list regions;              /* what may be referenced, in order of address */
    struct region *last_region;       /* the one found last */
    struct sparse mappings;           /* what has been referenced: struct mapping, by page number */
    struct sparse huge_pages;         /* struct huge_page, by address / 4 MiB */
    struct page_directory *directory; /* what the MMU may use without asking */
    uint32_t mapping_count;
    vaddr_t heap_start, heap_end;
    vaddr_t next_fit; /* where the last mmap region ended */

    uint64_t cpu_ns;                   /* the process's own time, kept up by the scheduler */
    uint64_t last_sample, next_sample; /* of the working set, in that time */
    uint32_t working_set;              /* in pages */
    uint32_t peak_resident;            /* the most that a sample has found */

    struct share share;
    struct load load;
    struct progress progress;
    struct recent_pages recent;
    struct replay *replay; /* while it replays a reference string */

    enum page_source source; /* of the page in its latest fault */
    uint32_t faults, major_faults;
    bool doomed; /* killed for lack of memory */
};

extern struct list all_spaces;

/* Declares `item` and runs it over the mappings in [start, end). */
#define space_for_each_mapping(item, space, start, end)                            \
    sparse_for_each(item, struct mapping, &(space)->mappings, (start) / PAGE_SIZE, \
                    (end) / PAGE_SIZE)

/* `space` may be NULL. */
static inline bool private_pool_serves(const struct space *space, vaddr_t address)
{
    return space && address < space->share.private_end && address >= space->share.private_start;
}

/* The pool that serves the address. `space` may be NULL. */
static inline struct pool *space_pool_at(struct space *space, vaddr_t address)
{
    if (private_pool_serves(space, address))
        return space->share.private_pool;
    return space && vm_settings.scope == SCOPE_LOCAL ? allocation_local_pool(space) : global_pool;
}

/* An empty space, or NULL. `name` must outlive it. */
struct space *space_create(int pid, const char *name);
/* For fork: makes the empty `child` share everything, copy-on-write. False if out of memory. */
bool space_copy(struct space *child, struct space *parent);
/* For exec: removes every region. */
void space_clear(struct space *space);
void space_destroy(struct space *space);
