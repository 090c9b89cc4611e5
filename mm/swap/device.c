#include "mm/swap/device.h"

#include "lib/panic.h"
#include "mm/cleaning/cleaning.h"
#include "mm/fetch/fetch.h"
#include "mm/structures/vpage.h"
#include "mm/support/settings.h"
#include "mm/support/stats.h"
#include "mm/upcalls.h"

uint32_t writes_pending;
static uint32_t writes_ended;
static uint32_t draining; /* processes in device_drain_writes */

/* For testing: fail-read=N and fail-write=N make every Nth such request to swap fail. */
static bool must_fail(const struct frame *frame)
{
    static uint32_t reads, writes;
    uint32_t every = frame->io == IO_READ ? vm_settings.fail_read : vm_settings.fail_write;
    uint32_t *count = frame->io == IO_READ ? &reads : &writes;
    return every && !frame->vpage->in_file && ++*count % every == 0;
}

static void end_request(struct frame *frame)
{
    if (frame->io == IO_WRITE) {
        writes_pending--;
        writes_ended++;
        if (draining)
            hook_wake_all(&draining);
    }
    frame->io = IO_NONE;
}

static void finish(struct device *device, bool ok)
{
    struct frame *frame = device->serving;
    enum frame_io io = frame->io;
    device->serving = NULL;
    end_request(frame);
    if (!ok)
        vm_stats.io_errors++;

    if (!frame->vpage)
        frame_free(frame);
    else if (io == IO_READ)
        fetch_done(frame, ok);
    else
        cleaning_done(frame, ok);
}

static void serve_queue(struct device *device)
{
    if (device->in_loop) /* finishing one request has made another: the loop below will see it */
        return;
    device->in_loop = true;
    while (!device->serving) {
        struct list *queue = list_empty(&device->urgent) ? &device->background : &device->urgent;
        if (list_empty(queue))
            break;
        struct frame *frame = list_first(queue, struct frame, io_link);
        list_remove(&frame->io_link);

        uint32_t block = vpage_backing(frame->vpage)->first + frame->vpage->block;
        device->continues = frame->io == IO_READ && frame->prefetched && block == device->block + 1;
        device->block = block;
        device->serving = frame;
        if (must_fail(frame))
            finish(device, false);
        else if (device->start(device))
            finish(device, true);
    }
    device->in_loop = false;
}

void device_submit(struct frame *frame, enum frame_io io)
{
    assert(frame->io == IO_NONE && frame->vpage->block != NO_BLOCK);
    struct device *device = vpage_backing(frame->vpage)->device;
    frame->io = io;
    writes_pending += io == IO_WRITE;
    list_push_back(io == IO_READ ? &device->urgent : &device->background, &frame->io_link);
    serve_queue(device);
}

static bool is_queued(const struct frame *frame)
{
    return !list_empty(&frame->io_link);
}

void device_hurry(struct frame *frame)
{
    if (is_queued(frame)) {
        list_remove(&frame->io_link);
        list_push_back(&vpage_backing(frame->vpage)->device->urgent, &frame->io_link);
    }
}

bool device_cancel(struct frame *frame)
{
    if (!is_queued(frame))
        return false;
    list_remove(&frame->io_link);
    end_request(frame);
    return true;
}

static void hurry_all(struct device *device)
{
    list_for_each_safe(frame, &device->background, struct frame, io_link)
        device_hurry(frame);
}

void device_drain_writes(void)
{
    hurry_all(&ramdisk);
    hurry_all(&disk);
    uint32_t ended = writes_ended, pending = writes_pending;
    draining++;
    while (writes_ended - ended < pending)
        hook_sleep(&draining);
    draining--;
}

void device_done(struct device *device, bool ok)
{
    finish(device, ok);
    serve_queue(device);
}
