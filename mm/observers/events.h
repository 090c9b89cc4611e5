/* The event trace: with events=N, the first N things that happen are sent to the host. */
#pragma once

#include "arch/x86/timer.h"
#include "mm/structures/frame.h"
#include "mm/support/settings.h"

enum event_kind {
    EVENT_FAULT,      /* value: enum page_source, plus EVENT_BY_WRITE */
    EVENT_EVICTION,   /* value: the frame's number, plus EVENT_BY_WRITE if it is dirty */
    EVENT_CLEANING,   /* value: the frame's number */
    EVENT_DAEMON_RUN, /* value: pages evicted */
    EVENT_SUSPEND,    /* value: the working set */
    EVENT_RESUME,     /* value: the working set */
    EVENT_SAMPLE,     /* value: the working set */
    EVENT_NAME,       /* no event, and not counted as one: see event_name */
    EVENT_SHOOTDOWN,  /* value: the processor that was interrupted */
};

#define EVENT_BY_WRITE (1u << 31)

/* Sends an event that began at `start` and ends now. */
void event_send(enum event_kind kind, uint64_t start, int pid, vaddr_t address, uint32_t value);
/* Names the page by its first mapping. */
void event_about_page(enum event_kind kind, struct frame *frame);
/* Tells the host what a process is called from now on. */
void event_name(int pid, const char *name);

static inline uint64_t event_clock(void)
{
    return vm_settings.events ? timer_now() : 0;
}

static inline void event(enum event_kind kind, uint64_t start, int pid, vaddr_t address,
                         uint32_t value)
{
    if (vm_settings.events)
        event_send(kind, start, pid, address, value);
}
