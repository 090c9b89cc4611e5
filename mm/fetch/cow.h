/*
 * Copy-on-write. After fork, parent and child share every page, and may only read it. The first
 * write to one faults, and the writer gets a copy of that page alone.
 */
#pragma once

#include "mm/structures/access.h"

/* Leads the fault's mapping, whose page is resident, to a resident copy of its own. May sleep. */
enum fault_result copy_on_write(struct fault *fault);
