/*
 * The out-of-memory killer. When a fault cannot be served for lack of memory, the only way to go
 * on is to kill a process. Two things can run out, and each has its rule.
 *
 * Frames and swap. The victim is the process whose death frees the most pages. A page that another
 * process shares is not freed, and so does not count. A process that holds next to nothing is a
 * bystander, and is spared even if all the large ones share all that they have.
 *
 * The kernel's own memory, which holds page tables and records. There is enough for all the pages
 * that frames and swap can hold, so it usually runs out because of many forks. Each child may be
 * smaller than an innocent process, so whole families are weighed. The search starts at the first
 * process and goes on to the child with the heaviest family. It ends at a process that outweighs
 * all its descendants together.
 */
#pragma once

#include "mm/structures/access.h"
#include "mm/structures/space.h"

struct family {
    struct space *parent; /* the nearest ancestor that is still alive, or NULL */
    uint32_t bytes;       /* that it and its descendants took of the kernel's, when last weighed */
};

/*
 * For a fault that ended in FAULT_NO_FRAME or FAULT_NO_MEMORY: kills a process, unless one is dying
 * already, and sleeps until one has gone. True if the fault should be tried again, and false if the
 * running process is itself killed.
 */
bool out_of_memory(enum fault_result lack);
/* The space is being destroyed, and has given back its memory. */
void out_of_memory_note_exit(const struct space *space);
