/*
 * vfork. Where fork shares every page and copies one when it is written, vfork does no work at
 * all: the parent lends the child its address space, and waits until the child execs or exits.
 * Meanwhile the parent keeps the empty space that the child will need then.
 */
#pragma once

#include "kernel/process/process.h"

/* Lends the running process's memory to a new child and starts it. Returns when that is back. */
void vfork_lend(struct process *child);
/* Gives the running process's memory back, if it is borrowed, and leaves it with an empty space. */
void vfork_give_back(void);
