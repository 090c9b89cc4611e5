/*
 * Calls in mm/ go downwards, in the order of README.md. These are the exceptions: all that a part
 * may ask of a part above it, or of the kernel.
 *
 * A policy has a few of its own, which end policy/policy.h because the host engine supplies them
 * too: they are its view of a page's bits, its memory and its way to print.
 */
#pragma once

#include "lib/base.h"

struct frame;
struct mapping;
struct page;
struct request;
struct space;

/* What mm/ needs from the kernel. kernel/vm_hooks.c supplies these. */

/*
 * Lets others run until someone wakes `event`, which is any address that both sides agree on.
 * It may return early, so the caller tests its condition in a loop. Only this and hook_pause give
 * up the processor, and a function that can reach either says "may sleep", and asserts that it may.
 */
void hook_sleep(const void *event);
void hook_wake_one(const void *event);
void hook_wake_all(const void *event);
/* Between the steps of a long call: lets others have their turn. False if the process is killed. */
bool hook_pause(void);
/* Whether the running process has been killed, and so should stop waiting. */
bool hook_killed(void);
/* Kills a process to end a shortage: see kernel/lifecycle/out_of_memory.h. May sleep. */
enum shortage {
    SHORT_OF_PAGES, /* frames and swap are both full */
    SHORT_OF_KERNEL_MEMORY
};
void hook_out_of_memory(enum shortage shortage);
void hook_log(const char *text, ...) PRINTF_LIKE(1, 2);

/* A request has ended. Whoever starts one gives it a function of this type: see swap/device.h. */
enum io_outcome {
    IO_FAILED,
    IO_DONE
};
typedef void request_done(struct request *request, enum io_outcome outcome);

/* An observer is told. Nothing that it does changes the paging: see observers/observe.c. */
enum happening {
    PAGE_USED,      /* its accessed bit was found set */
    PAGE_WRITTEN,   /* a write to its device begins */
    PAGE_EVICTED,   /* it is about to leave its pool */
    PAGE_DISCARDED, /* its data is no longer wanted */
    DAEMON_STARTS,  /* these two have no frame */
    DAEMON_STOPS,
};
void observe(enum happening happening, struct frame *frame);
/* The same when load control has suspended or resumed a process. */
void observe_suspension(struct space *space);

/* A mapping is about to leave its page, and so leaves its process's working set. */
void working_set_drop(struct mapping *mapping);

/* Whether a pointer that a policy returned, which may be anything, leads to a struct page. */
bool page_exists(const struct page *page);
