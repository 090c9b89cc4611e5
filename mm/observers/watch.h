/* What the observers keep about one process. */
#pragma once

#include "mm/structures/space.h"
#include "mm/support/settings.h"

struct watch {
    struct replay *replay; /* while it replays a reference string */

    /* With record=N: the pages that are mapped, which are replaced in FIFO order. */
    vaddr_t recent_pages[RECORD_MOST_PAGES];
    uint32_t oldest_recent;
};
