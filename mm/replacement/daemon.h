/*
 * The swap daemon is a kernel thread that evicts pages before their frames are needed. A fault then
 * finds a frame at once, and waits for one transfer, not two. The daemon wakes when the supply of
 * frames falls below the low watermark, and works until it reaches the high one.
 * Under local replacement it has little to do, as a process at its quota evicts for itself.
 */
#pragma once

/* The body of its thread, which sleeps between its runs. */
_Noreturn void daemon_main(void);
/* Comes whenever an available frame has been used up. */
void daemon_wake_if_low(void);
