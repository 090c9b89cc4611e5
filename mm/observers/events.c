#include "mm/observers/events.h"

#include "arch/x86/emulator.h"
#include "lib/format.h"
#include "mm/structures/mapping.h"

/* As tools/pagelab/events.py reads them. The two have one size, and end alike. */
struct __attribute__((packed)) event_record {
    uint64_t start_ns;
    uint32_t duration_ns, address, value;
    uint16_t pid;
    uint8_t kind, cpu;
};

struct name_record {
    char name[20];
    uint16_t pid;
    uint8_t kind, cpu;
};

static uint32_t sent;

RARE void event_send(enum event_kind kind, uint64_t start, int pid, vaddr_t address, uint32_t value)
{
    if (sent == vm_settings.events) {
        vm_stats.events_lost++;
        return;
    }
    sent++;
    uint32_t duration = (uint32_t)MIN(timer_now() - start, UINT32_MAX);
    struct event_record record = {start,         duration, address,          value,
                                  (uint16_t)pid, kind,     (uint8_t)this_cpu};
    emulator_send(CHANNEL_EVENTS, &record, sizeof record);
}

void event_about_page(enum event_kind kind, struct frame *frame)
{
    const struct mapping *mapping = mapping_first(frame->vpage);
    event(kind, event_clock(), mapping ? mapping->space->pid : 0, mapping ? mapping->address : 0,
          (uint32_t)(frame - core_map) | (frame->dirty ? EVENT_BY_WRITE : 0));
}

void event_name(int pid, const char *name)
{
    if (sent == vm_settings.events)
        return;
    struct name_record record = {.pid = (uint16_t)pid, .kind = EVENT_NAME};
    format(record.name, sizeof record.name, "%s", name);
    emulator_send(CHANNEL_EVENTS, &record, sizeof record);
}
