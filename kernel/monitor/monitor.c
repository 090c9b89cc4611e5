#include "kernel/monitor/monitor.h"

#include "arch/x86/emulator.h"
#include "arch/x86/timer.h"
#include "kernel/monitor/protocol.h"

#define POLL_PERIOD (10 * NS_PER_MS)

enum wish {
    WISH_NOTHING,
    WISH_PICTURE,
    WISH_COMMAND
};

struct request {
    uint32_t wish;
    uint32_t first, count; /* for a picture */
};

/* An alarm does this and not a thread, so that no process loses its turn on the processor. */
static void poll(struct alarm *alarm)
{
    struct request request;
    do {
        request.wish = WISH_NOTHING;
        emulator_send(MONITOR_POLL, NULL, 0);
        emulator_receive(&request, sizeof request);
        if (request.wish == WISH_COMMAND)
            monitor_start_command();
    } while (request.wish == WISH_COMMAND);
    if (request.wish == WISH_PICTURE)
        monitor_send_picture(request.first, request.count);
    alarm_set(alarm, timer_now() + POLL_PERIOD);
}

void monitor_init(void)
{
    static struct alarm poller = {.ring = poll};
    if (emulator_can_answer())
        alarm_set(&poller, timer_now() + POLL_PERIOD);
}
