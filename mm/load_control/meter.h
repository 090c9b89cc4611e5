/* How the machine is faring: how busy its processor and its device are, and what is being lost. */
#pragma once

#include "lib/base.h"

/* Totals since boot. The difference between two readings describes the time between them. */
struct reading {
    uint64_t time_ns, idle_ns, device_ns;
};

struct reading meter_read(void);

/* Comes every few milliseconds, and keeps the figures below up to date. */
void meter_update(void);
/* How busy each has been of late, from 0 to WHOLE. */
uint32_t meter_processor(void);
uint32_t meter_device(void);

/* A page that is still in a working set has had to be read back. */
void meter_note_loss(void);
/* Whether that keeps happening. */
bool meter_shows_losses(void);
