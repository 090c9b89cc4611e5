/*
 * The request queue. A device serves one request at a time. Reads are urgent, and go before writes
 * that nobody waits for.
 */
#pragma once

#include "arch/x86/layout.h"
#include "arch/x86/may_sleep.h"
#include "lib/list.h"
#include "mm/upcalls.h"

enum io {
    IO_NONE,
    IO_READ,
    IO_WRITE
};

/* One transfer of a page between a frame and a block. */
struct request {
    struct list link; /* in its device's queue */
    paddr_t frame;
    uint32_t block;     /* the device's number for it */
    request_done *done; /* called at its end: from an interrupt, or even within device_submit */
    uint8_t io;         /* enum io: IO_NONE unless it is queued or under way */
    bool to_swap;
    bool may_merge; /* if its block follows the previous request's, the two count as one */
};

struct device {
    /* Begins on `serving`. Returns true if that took no time; otherwise calls device_done later. */
    bool (*start)(struct device *device);
    struct list urgent, background;
    struct request *serving;
    uint32_t last_block; /* of the latest request that was begun */
    bool merged;         /* `serving` continues the previous request, so needs no seek */
    bool in_loop;        /* serve_queue is running */
};

extern uint32_t writes_pending; /* on all devices */

void device_submit(struct device *device, struct request *request);
/* Makes writes urgent. Otherwise a steady stream of reads could put them off for ever. */
void device_hurry(struct device *device, struct request *request);
void device_hurry_all(struct device *device);
/* Takes a request out of its queue, and tells nobody. False if it is already being served. */
bool device_cancel(struct request *request);
/* Waits until as many writes have ended as are pending now. May sleep. */
void device_wait_for_writes(void);
/* Hurries one write, and sleeps until it ends. Like hook_sleep, it may return early. */
void device_wait_for_write(struct device *device, struct request *request);

/* For a device: the request that it was serving has ended. */
void device_done(struct device *device, enum io_outcome outcome);
