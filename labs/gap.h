/*
 * What stands in a student's tree in place of a function that is still to be written. The kernel
 * itself never includes this: `pagelab lab start` adds it to each file that has a gap.
 */
#pragma once

#include "lib/panic.h"
#include "mm/upcalls.h"

#define GAP_PANIC() panic("%s is not written yet", __func__)

/* For a function that the kernel can limp along without. It says so once, and goes on. */
#define GAP_WARN()                                         \
    do {                                                   \
        static bool said;                                  \
        if (!said)                                         \
            hook_log("%s is not written yet\n", __func__); \
        said = true;                                       \
    } while (0)
