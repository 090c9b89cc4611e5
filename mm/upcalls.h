/* All that mm/ needs from the layer above it. kernel/vm_hooks.c supplies these. */
#pragma once

#include "lib/base.h"

struct space;

/*
 * Lets others run until someone wakes `event`, which is any address that both sides agree on.
 * It may return early, so the caller tests its condition in a loop. Nothing else in mm/ gives up
 * the processor, and a function that can reach this says "may sleep".
 */
void hook_sleep(const void *event);
void hook_wake_one(const void *event);
void hook_wake_all(const void *event);

/* Whether the running process has been killed, and so should stop waiting. */
bool hook_killed(void);
/* Kills the process that owns `space`, with a message. */
void hook_kill(struct space *space, const char *why);

void hook_log(const char *text, ...) PRINTF_LIKE(1, 2);
