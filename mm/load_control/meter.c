#include "mm/load_control/meter.h"

#include "arch/x86/timer.h"
#include "mm/load_control/appetite.h"
#include "mm/support/settings.h"

#define MANY_LOSSES 16

static struct appetite processor, device;
static uint32_t losses;

struct reading meter_read(void)
{
    uint64_t requests =
        vm_stats.swap_ins + vm_stats.swap_outs + vm_stats.file_reads + vm_stats.file_writes;
    return (struct reading){timer_now(), vm_stats.idle_ns,
                            requests * vm_settings.latency_us * NS_PER_US};
}

/*
 * One is forgotten in the time of 32 requests, so a trickle never adds up to many. It is no sooner,
 * because in real time on a slow host a fault takes far longer than its request.
 */
static void forget_losses(void)
{
    static uint64_t then;
    uint64_t each = 32 * NS_PER_US * MAX(vm_settings.latency_us, 10);
    uint64_t forgotten = (timer_now() - then) / each;
    then += forgotten * each;
    losses -= MIN(losses, forgotten);
}

void meter_update(void)
{
    static struct reading before;
    struct reading now = meter_read();
    uint64_t passed = now.time_ns - before.time_ns;
    uint64_t idled = MIN(passed, now.idle_ns - before.idle_ns);
    uint64_t served = MIN(passed, now.device_ns - before.device_ns);
    appetite_add(&processor, passed - idled, idled);
    appetite_add(&device, served, passed - served);
    before = now;
}

uint32_t meter_processor(void)
{
    return appetite_share(&processor);
}

uint32_t meter_device(void)
{
    return appetite_share(&device);
}

void meter_note_loss(void)
{
    forget_losses();
    losses = MIN(losses + 1, 2 * MANY_LOSSES);
}

bool meter_shows_losses(void)
{
    forget_losses();
    return losses >= MANY_LOSSES;
}
