/*
 * The out-of-memory killer. A fault can fail because frames and swap are both full, or because the
 * kernel's own memory is. The only way to go on is then to kill a process, and there is one rule:
 *
 *     Follow the heaviest family down, to the first process that outweighs its own descendants.
 *
 * A process weighs what it holds of the memory that has run out. Whatever is shared is split among
 * the sharers. Its family is itself and its descendants. So a thousand small children of a runaway
 * program are found, though each is smaller than a bystander, and the shell above them is spared.
 * When a process ends, its eldest child takes its place, so that the family stays together.
 */
#pragma once

#include "kernel/process/process.h"

/* Destroys the space of a process that is ending. Nobody is killed meanwhile. May sleep. */
void out_of_memory_free_space(struct process *process);
