/* For programs that would harm a real system. */
#pragma once

#include "user/lib/user.h"

static inline struct vm_stats stats_of_pagelab(void)
{
    struct vm_stats stats;
    if (vm_stats(&stats) != 0)
        fail("this program runs only on PageLab");
    return stats;
}

static inline void require_pagelab(void)
{
    stats_of_pagelab();
}
