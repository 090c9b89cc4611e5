/* The page-fault handler. */
#pragma once

#include "mm/structures/space.h"

/* Serves a fault of the running process, whose space this is. May sleep. */
enum fault_result page_fault(struct space *space, vaddr_t address, enum access access);
