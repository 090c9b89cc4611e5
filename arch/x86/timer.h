/* The time, and alarms that ring from the timer interrupt. */
#pragma once

#include "lib/list.h"

struct alarm {
    void (*ring)(struct alarm *alarm); /* may set alarms, but not sleep */
    uint64_t when;
    struct list link;
    bool pending;
};

void timer_init(void);
/* Nanoseconds since timer_init. On QEMU's instruction clock, that is also instructions. */
uint64_t timer_now(void);
/* Converts a difference between two values of cpu_cycles. */
uint64_t timer_to_ns(uint64_t cycles);

/* The alarm must not be pending. */
void alarm_set(struct alarm *alarm, uint64_t when);
/* Does nothing if the alarm is not pending. */
void alarm_cancel(struct alarm *alarm);
