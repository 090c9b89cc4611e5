/*
 * Rescues: a fault takes back an evicted page whose frame has not been reused yet.
 *
 * Were every victim rescued before its write had ended, the faults that wait for a frame would
 * never get one. So only a few rescues in a row may go ahead of them.
 */
#pragma once

#include "mm/structures/frame.h"

/*
 * Makes a POOLED or LEAVING frame resident again. If others have waited too long for a frame, it
 * sleeps instead, and gives FAULT_RETRY.
 */
enum fault_result rescue_frame(struct fault *fault, struct frame *frame);
/* A fault has stopped waiting for a frame. */
void rescue_note_wait_ended(void);
