/* Segments. All are flat, so they serve only to set the privilege level and the TLS base. */
#pragma once

#include "arch/x86/layout.h"

enum segment {
    SEGMENT_KERNEL_CODE = 1,
    SEGMENT_USER_CODE,
    SEGMENT_DATA, /* for both: paging does the protecting. trap_entry.asm knows its number */
    SEGMENT_TASK,
    SEGMENT_DOUBLE_FAULT_TASK,
    SEGMENT_TLS, /* 6, as on Linux */
    SEGMENT_KERNEL_STACK,
    SEGMENT_COUNT,
};

#define KERNEL_SELECTOR(segment) ((segment) << 3)
#define USER_SELECTOR(segment)   ((segment) << 3 | 3)

/* The operand of lgdt and lidt. */
struct __attribute__((packed)) table_pointer {
    uint16_t limit;
    const void *base;
};

/* Each processor has a GDT of its own. The second tells the calling processor which it is. */
void segments_init(unsigned cpu);
unsigned segments_cpu(void);
/* Sets the stack that traps from user mode arrive on. */
void segments_set_kernel_stack(void *top);
void segments_set_tls(vaddr_t base);
