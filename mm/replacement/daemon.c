#include "mm/replacement/daemon.h"

#include "mm/observers/events.h"
#include "mm/replacement/replacement.h"
#include "mm/upcalls.h"

uint32_t low_watermark, high_watermark;
static bool awake;

void daemon_init(void)
{
    low_watermark = MIN(MAX(vm_settings.frames / 64, 2), 256);
    high_watermark = 2 * low_watermark;
}

/* Frames that are available, or will be when their writes are done. */
static uint32_t supply(void)
{
    return frames_available() + frames_in_state[FRAME_LEAVING];
}

/* With swap full, evicting the few clean pages that are left would only bring them back. */
static bool has_work(uint32_t goal)
{
    return vm_settings.daemon && supply() < goal && !replacement_is_stuck();
}

void daemon_wake(void)
{
    if (!awake && has_work(low_watermark)) {
        awake = true;
        hook_wake_one(&awake);
    }
}

void daemon_main(void)
{
    for (;;) {
        while (!awake)
            hook_sleep(&awake);
        uint64_t start = event_clock();
        uint32_t evicted = 0;
        while (has_work(high_watermark) && allocation_evict_somewhere())
            evicted++;
        vm_stats.daemon_runs++;
        event(EVENT_DAEMON_RUN, start, 0, 0, evicted);
        awake = false;
    }
}
