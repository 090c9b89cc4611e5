/*
 * What passes between the replay program and an engine. In the kernel these are the arguments of
 * the SYS_REPLAY_ calls. Pages are numbered from 0, in the order of their first reference.
 */
#pragma once

#include "lib/abi.h"

#define REPLAY_MAX_KERNEL_PAGES 50000
#define REPLAY_MAX_FRAMES       100000000
#define REPLAY_MOST_VISITS      500        /* of the hand, that are logged for one reference */
#define REPLAY_NONE             UINT32_MAX /* no page, no rank, or no next use */

/* A policy, as a display needs to know it. Texts are empty where the policy has none. */
struct replay_policy {
    char spec[128]; /* with every parameter spelt out */
    char legend[96], order[16], order_legend[96];
    uint32_t variable, needs_future, shows_hand;
};

struct replay_setup {
    char spec[128];
    uint32_t pages;
    uint32_t frames; /* for a variable policy, as many as there are pages */
    uint32_t seed;
    uint32_t keep_events;
    uint32_t watch_hand; /* the events include what the hand does */
    uint32_t check;      /* verify the pool after each reference */
};

/* What --start says about a reference that only puts a page in place. An ordinary one has 0. */
enum replay_preset {
    REPLAY_PRESET = 1,
    REPLAY_PRESET_REFERENCED = 2, /* the page keeps its r bit */
    REPLAY_PRESET_HAND = 4,       /* the hand is at its frame */
};

/* How things stand after a reference. */
struct replay_step {
    uint32_t faults, writebacks; /* since the start */
    uint32_t resident, slot_count, hand;
    uint32_t event_count; /* of this reference */
};

struct replay_slot {
    uint32_t page;
    uint32_t rank; /* its place in the policy's stack or queue */
    char state[24];
};

enum replay_event_kind {
    REPLAY_EVICTED, /* a modified victim is reported as written too */
    REPLAY_WRITTEN,
    /* The hand came to the page, and: */
    REPLAY_PASSED,  /* left it as it was */
    REPLAY_CLEARED, /* cleared its r bit */
    REPLAY_CHANGED, /* changed the policy's state for it in another way */
    REPLAY_STOPPED, /* took it as the victim */
    REPLAY_UNTOLD,  /* went on, but there is no room for more events */
};

struct replay_event {
    uint32_t kind, page, slot;
    char reason[116]; /* for an eviction; for a change, from what to what */
};
