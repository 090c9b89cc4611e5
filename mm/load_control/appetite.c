#include "mm/load_control/appetite.h"

#include "mm/load_control/working_set.h"

void appetite_update(struct appetite *appetite, uint64_t computed_in_all, uint64_t slept_ns)
{
    appetite->computed_ns += computed_in_all - appetite->computed_in_all;
    appetite->computed_in_all = computed_in_all;
    appetite->slept_ns += slept_ns;
    while (appetite->computed_ns + appetite->slept_ns > 4 * working_set_window()) {
        appetite->computed_ns /= 2;
        appetite->slept_ns /= 2;
    }
}

uint32_t appetite_share(const struct appetite *appetite)
{
    if (!appetite->slept_ns)
        return WHOLE_PROCESSOR;
    return (uint32_t)(appetite->computed_ns * WHOLE_PROCESSOR /
                      (appetite->computed_ns + appetite->slept_ns));
}
