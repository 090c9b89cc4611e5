/* Copy-on-write. */
#pragma once

#include "mm/structures/mapping.h"

/* Leads the mapping, whose page is resident, to a resident copy of its own. May sleep. */
enum fault_result copy_on_write(struct mapping *mapping);
