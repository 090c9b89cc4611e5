/*
 * Replaying a reference string on the MMU. The program (user/replay.c) gets a region with a pool of
 * its own, touches one page, and reports that a step is over. Everything else is ordinary paging:
 *
 *     load or store  ->  #PF?  ->  page_fault: victim, write-back, read from swap, map
 *     replay_step    ->  the page's accessed bit -> page_used;  tick;  surplus
 *
 * What sets a replay apart is only that the bits are sampled after every reference, and that time
 * is counted in references. A page of --start is touched like any other. Its step leaves r set,
 * unless that is to be 0.
 */
#pragma once

#include "mm/replay/replay_log.h"
#include "mm/structures/access.h"
#include "mm/structures/space.h"

/* Maps a region at `*start`, and ends any earlier replay. Returns 0, or an error and says why. */
int replay_start(struct space *space, const struct replay_setup *setup, vaddr_t *start,
                 char why[MESSAGE_SIZE]);
/* Does nothing if there is no replay. */
void replay_end(struct space *space);

/*
 * `page` says whose bits to look at, and `preset` is 0 or bits of enum replay_preset. May sleep.
 * Returns 0, -EINVAL, -ENOMEM if a variable policy has outgrown the frames, or -EIO if a page could
 * not be put where the policy wanted it.
 */
int replay_step(struct space *space, uint32_t page, uint32_t next_use, uint32_t preset,
                struct replay_step *step);

/* The space's log, or NULL. */
struct replay_log *replay_log_of(struct space *space);

/* observe.c's reports of any fault and any frame. Only those of a replay count. */
void replay_count_fault(const struct fault *fault);
void replay_count_event(struct frame *frame, enum replay_event_kind kind);
