/*
 * "May sleep", checked. A tick or a completion runs in the midst of whatever it interrupted, on
 * that process's stack. If it slept, it would put a process to sleep that has asked for nothing.
 */
#pragma once

#include "lib/panic.h"

/* What is running now that must not sleep, such as "a tick"; or NULL. */
extern const char *sleepless;

/* Begins each function that may sleep, so that a wrong call fails even if it need not wait. */
#define assert_may_sleep() \
    assert_that(!sleepless, "this may sleep, so it must not be called during %s", sleepless)

#define without_sleep(what, statement) \
    do {                               \
        const char *outer = sleepless; \
        sleepless = (what);            \
        statement;                     \
        sleepless = outer;             \
    } while (0)
