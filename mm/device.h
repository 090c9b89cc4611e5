/*
 * The request queue. A device serves one request at a time, and reads, which processes wait for,
 * go before writes. A request is a frame: its page says which block is meant.
 */
#pragma once

#include "mm/frame.h"

struct device {
    /* Begins on `serving`. Returns true if that took no time; otherwise calls device_done later. */
    bool (*start)(struct device *device);
    struct list reads, writes;
    struct frame *serving;
    uint32_t block; /* that `serving` goes to or comes from */
    bool continues; /* it is read ahead, from the block after the last: part of that request */
    bool in_loop;
};

#define DEVICE_INIT(name, starter)                                                               \
    {                                                                                            \
        .start = (starter), .reads = LIST_INIT((name).reads), .writes = LIST_INIT((name).writes) \
    }

extern struct device ramdisk, disk;
extern uint32_t writes_pending;

/* Ends in fetch_done or cleaning_done: from an interrupt, or even before this returns. */
void device_submit(struct frame *frame, enum frame_io io);
/* Takes a request out of its queue. False if it is already being served. */
bool device_cancel(struct frame *frame);
/* Waits for the writes that are pending now. May sleep. */
void device_drain_writes(void);
void device_done(struct device *device, bool ok);

/* Makes the IDE disk the swap area. Returns what is wrong with it, or NULL. */
const char *disk_init(void);
