/*
 * The core map: one struct frame for each frame that can hold a user page.
 *
 *           fault            read done               victim, dirty
 *    FREE --------> READING -----------> ACTIVE ----------------------> LEAVING
 *     ^                                  ^ | ^ |                          | |
 *     |                                  | | | | victim, dirty,           | |
 *     |                                  | | | v swap full                | |
 *     |                           rescue | | STUCK          ACTIVE <------+ | write
 *     |                                  | |                        rescue  | done
 *     |        reused for another page   | v victim, clean                  |
 *     +-------------------------------- POOLED <----------------------------+
 *
 * A page of zeros or a copy passes through READING without a read. A STUCK frame goes back to
 * ACTIVE when swap has room. Without the daemon there is no free pool, and a victim goes to FREE in
 * place of POOLED. When its page ceases to exist, a frame is freed from any state.
 */
#pragma once

#include "arch/x86/layout.h"
#include "mm/policy/policy.h"

enum frame_state {
    FRAME_FREE,    /* holds nothing */
    FRAME_READING, /* waits for its page from a device */
    FRAME_ACTIVE,  /* in a pool; may be mapped */
    FRAME_STUCK,   /* may be mapped, but is kept out of its pool because it cannot be evicted */
    FRAME_LEAVING, /* evicted, and waits for its page to be written */
    FRAME_POOLED,  /* evicted but intact, in the free pool */
    FRAME_STATES
};

enum frame_io {
    IO_NONE,
    IO_READ,
    IO_WRITE
};

struct frame {
    union {
        struct page page; /* ACTIVE: what the policy sees */
        struct list link; /* FREE, STUCK, POOLED: on the list for that state */
    };
    struct vpage *vpage; /* the page that it holds, which leads to every mapping of the frame */
    struct pool *pool;   /* ACTIVE only */
    struct list io_link; /* in its device's queue */
    uint8_t state;       /* enum frame_state */
    uint8_t io;          /* enum frame_io: queued or under way. An ACTIVE frame may be written */

    /* What the page tables have said so far: see bits.h. */
    bool referenced : 1; /* the policy's r */
    bool modified : 1;   /* the policy's m */
    bool used : 1;       /* since the policy last heard page_used */
    bool dirty : 1;      /* differs from its copy on the device, or from zeros if it has none */

    bool prefetched : 1;      /* read ahead and not yet used */
    bool in_private_pool : 1; /* belongs to a replay, which has no free pool */
};

extern struct frame *core_map;
extern paddr_t first_frame;
extern uint32_t frames_in_state[FRAME_STATES];

/* False if memory ran out. */
bool frame_init(void);

static inline paddr_t frame_address(const struct frame *frame)
{
    return first_frame + (uint32_t)(frame - core_map) * PAGE_SIZE;
}

static inline void *frame_data(const struct frame *frame)
{
    return direct_pointer(frame_address(frame));
}

static inline struct frame *frame_of(struct page *page)
{
    return CONTAINER_OF(page, struct frame, page);
}

static inline bool frame_is_resident(const struct frame *frame)
{
    return frame && (frame->state == FRAME_ACTIVE || frame->state == FRAME_STUCK);
}

/* Frames that a fault can have at once. */
static inline uint32_t frames_available(void)
{
    return frames_in_state[FRAME_FREE] + frames_in_state[FRAME_POOLED];
}

static inline void frame_set_state(struct frame *frame, enum frame_state state)
{
    frames_in_state[frame->state]--;
    frames_in_state[state]++;
    frame->state = state;
}

/*
 * An available frame, of the given colour if colouring is on and there is one: a free frame, or
 * else the oldest in the free pool. The caller must give it a page, or free it, before sleeping.
 */
struct frame *frame_take(uint32_t colour);

/* These two take a frame that is on no list and in no pool, and that no page table maps. */
void frame_free(struct frame *frame);
/* The last step of eviction, once the frame is clean: to the free pool if there is one. */
void frame_retire(struct frame *frame);
