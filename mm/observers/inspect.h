/* Looking at the paging system without disturbing it, for ps, vmstat, pmap and vmtop. */
#pragma once

#include "lib/abi.h"
#include "mm/structures/space.h"

/* The counters, with the gauges and the elapsed time brought up to date. */
const struct vm_stats *inspect_stats(void);
/* Says that the elapsed time counts from now. */
void inspect_start_clock(void);

/* Fills in the fields about memory, which start as zeros. */
void inspect_space(struct space *space, struct process_info *info);
/* False if there is no region with that index. */
bool inspect_region(struct space *space, uint32_t index, struct region_info *info);
/* A file's name, or [heap], [stack] or [anon]. */
const char *inspect_region_name(const struct region *region);
struct frame_info inspect_frame(uint32_t index);
