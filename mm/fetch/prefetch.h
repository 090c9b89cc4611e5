/*
 * Prefetch: with prefetch=N, a fault that reads a page also reads the N pages after it, in the hope
 * that they are wanted next. It takes only frames that can be had without waiting.
 */
#pragma once

#include "mm/structures/object.h"
#include "mm/structures/region.h"

/* These come after fetch_start, for a fault in a region or for page `index` of a file. */
void prefetch_in_region(const struct fault *fault, const struct region *region);
void prefetch_in_file(const struct fault *fault, struct object *file, uint32_t index);
