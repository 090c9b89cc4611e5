#include "mm/replacement/daemon.h"

#include "mm/cleaning/cleaning.h"
#include "mm/replacement/replacement.h"

static bool awake;

/* Frames that are available, or will be when their writes are done. */
static uint32_t supply(void)
{
    return frames_available() + frames_in_state[FRAME_LEAVING];
}

/*
 * Whether the daemon is on, and should raise the supply to `goal`. With swap full it should not:
 * evicting the few clean pages that are left would only bring them back.
 */
static bool has_work(uint32_t goal)
{
    return supply() < goal && vm_settings.daemon && !cleaning_is_stuck();
}

void daemon_wake_if_low(void)
{
    if (has_work(low_watermark) && !awake) {
        awake = true;
        hook_wake_one(&awake);
    }
}

void daemon_main(void)
{
    for (;;) {
        while (!awake)
            hook_sleep(&awake);
        observe(DAEMON_STARTS, NULL);
        bool evicted = true;
        while (evicted && has_work(high_watermark))
            evicted = replacement_evict_somewhere();
        vm_stats.daemon_runs++;
        observe(DAEMON_STOPS, NULL);
        awake = false;
    }
}
