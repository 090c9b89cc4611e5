/*
 * The request queue. A device serves one request at a time. Reads are urgent, and go before writes
 * that nobody waits for. A request is a frame: its page says which block is meant.
 */
#pragma once

#include "mm/structures/frame.h"

struct device {
    /* Begins on `serving`. Returns true if that took no time; otherwise calls device_done later. */
    bool (*start)(struct device *device);
    struct list urgent, background;
    struct frame *serving;
    uint32_t block; /* that `serving` goes to or comes from */
    bool continues; /* `serving` is read ahead from the very next block, so needs no seek */
    bool in_loop;   /* serve_queue is running */
};

extern struct device ramdisk, disk;
extern uint32_t writes_pending;

/* Ends in fetch_done or cleaning_done: from an interrupt, or even before this returns. */
void device_submit(struct frame *frame, enum frame_io io);
/* Makes a write urgent. Otherwise a steady stream of reads could put it off for ever. */
void device_hurry(struct frame *frame);
/* Takes a request out of its queue. False if it is already being served. */
bool device_cancel(struct frame *frame);
/* Hurries, and waits for, the writes that are pending now. May sleep. */
void device_drain_writes(void);
void device_done(struct device *device, bool ok);

/* Makes the IDE disk the swap area. Returns what is wrong with it, or NULL. */
const char *disk_init(void);
