/*
 * The swap daemon evicts pages before their frames are needed, so that a fault finds a frame at
 * once and waits for one transfer, not two. It wakes when the supply of frames falls below the low
 * watermark, and works until it reaches the high one.
 */
#pragma once

#include "lib/base.h"

extern uint32_t low_watermark, high_watermark; /* in frames */

void daemon_init(void);

/* The body of its kernel thread. */
_Noreturn void daemon_main(void);
void daemon_wake_if_low(void);
