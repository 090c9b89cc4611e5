/*
 * The swap daemon evicts pages before their frames are needed, so that a fault finds a frame at
 * once and waits for one transfer, not two. It wakes when the supply of frames falls below the low
 * watermark, and works until it reaches the high one.
 */
#pragma once

#include "mm/structures/frame.h"

extern uint32_t low_watermark, high_watermark; /* in frames */

void daemon_init(void);

/* The body of its kernel thread. */
_Noreturn void daemon_main(void);
/* Does nothing if it has nothing to do. */
void daemon_wake(void);

static inline void daemon_wake_if_low(void)
{
    if (frames_available() < low_watermark)
        daemon_wake();
}
