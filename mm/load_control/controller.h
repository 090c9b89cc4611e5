/*
 * A load controller decides which processes run. It is one file, which defines a struct controller
 * and has a line in LOAD_CONTROLLERS, in mm/support/settings.h. textbook.c is the one to copy.
 */
#pragma once

#include "mm/load_control/room.h"

struct controller {
    /* Calls suspend and resume. It comes every few ticks, and must not sleep. */
    void (*review)(void);
    /* Optional. Whether a process that has just paged should stand still until the next review. */
    load_test *must_wait;
};

/* A process's notes, as a structure of the controller's. One that is too large does not compile. */
#define NOTES(type, load) \
    ((void)sizeof(char[sizeof(type) <= sizeof(load)->notes ? 1 : -1]), (type *)(load)->notes)
