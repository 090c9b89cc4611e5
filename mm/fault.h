/* The page-fault handler. */
#pragma once

#include "mm/structures/access.h"

/*
 * Serves a fault of the running process, whose space this is, and fills in `fault` as it goes.
 * May sleep.
 */
enum fault_result page_fault(struct space *space, vaddr_t address, enum access access,
                             struct fault *fault);
