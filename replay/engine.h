/*
 * The replay program is written once, in freestanding C, and runs in two places: in the guest as
 * /bin/replay (user/replay.c), and natively as the host engine (tools/engine/). Each supplies what
 * is declared here and in platform.h.
 *
 *     command.c -> reader/ -> trace.c -> run.c -> table.c, story.c, summary.c, json.c
 *                                          |      (exam.c, tlb.c and processes.c help it)
 *                                       engine_*
 */
#pragma once

#include "lib/replay_abi.h"

struct engine {
    const char *name;
    uint32_t progress_every; /* references: a fraction of a second's work */
};

extern const struct engine engine;

/* These refuse what the engine cannot do, with the reason. */
void engine_find_policy(const char *text, struct replay_policy *policy);
/* Returns the address of page 0, if the pages have addresses. */
uintptr_t engine_start(const struct replay_setup *setup);

/* `preset` is 0, or bits of enum replay_preset. */
void engine_reference(uint32_t number, bool write, uint32_t next_use, uint32_t preset,
                      struct replay_step *step);
/* The slots and the events that the last step counted. `slots` may be NULL. */
void engine_view(struct replay_slot *slots, struct replay_event *events);
void engine_stop(void);
