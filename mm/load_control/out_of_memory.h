/*
 * The out-of-memory killer. When swap is full and no page can be evicted, the only way to go on is
 * to kill a process.
 */
#pragma once

#include "mm/structures/space.h"

/*
 * For a fault that found no frame: kills a process, and sleeps until one has gone. True if the
 * fault should be tried again, and false if the running process is itself killed.
 */
bool out_of_memory(void);
/* A space has been destroyed. */
void out_of_memory_note_exit(void);
