/* The part of a replay that both engines share: counting what happens, and showing the pool. */
#pragma once

#include "lib/replay_abi.h"
#include "mm/support/pool.h"

struct replay_log {
    struct pool *pool;
    uint32_t (*number_of)(struct page *page); /* which page of the replay a resident page is */
    struct replay_step step;
    struct replay_event *events; /* of the reference under way; NULL unless they are kept */
    uint32_t event_room;
    bool check, reported; /* `reported`: the events are those of a finished reference */

    /* What the hand has done to a page is known only when it moves on. */
    struct hand_watcher watcher;
    struct page *visited; /* the page that it is at, or NULL */
    bool was_referenced;
    char old_state[sizeof((struct replay_slot){0}.state)];
    uint32_t visits; /* in this reference */
};

void replay_describe_policy(const struct policy_spec *spec, struct replay_policy *shown);

/* False if memory ran out. The pool remains the engine's to destroy. */
bool replay_log_open(struct replay_log *log, struct pool *pool, const struct replay_setup *setup,
                     uint32_t (*number_of)(struct page *page));
void replay_log_close(struct replay_log *log);

/* Stands in for pool_used and pool_tick at a reference of --start. See enum replay_preset. */
void replay_log_preset(struct replay_log *log, struct page *page, uint32_t preset);

/* An eviction is logged before pool_remove, while the policy can still give its reason. */
void replay_log_event(struct replay_log *log, enum replay_event_kind kind, struct page *page);
/* Completes log->step, after the last eviction of a reference. */
void replay_log_finish_step(struct replay_log *log);

/* Fills one entry for each of the pool's slots. */
void replay_log_view(struct replay_log *log, struct replay_slot *slots);
