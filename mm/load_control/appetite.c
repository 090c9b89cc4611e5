#include "mm/load_control/appetite.h"

#include "mm/load_control/working_set.h"

void appetite_add(struct appetite *appetite, uint64_t working_ns, uint64_t resting_ns)
{
    appetite->working_ns += working_ns;
    appetite->resting_ns += resting_ns;
    while (appetite->working_ns + appetite->resting_ns > 4 * working_set_window()) {
        appetite->working_ns /= 2;
        appetite->resting_ns /= 2;
    }
}

uint32_t appetite_share(const struct appetite *appetite)
{
    uint64_t total = appetite->working_ns + appetite->resting_ns;
    return total ? (uint32_t)(appetite->working_ns * WHOLE / total) : 0;
}
