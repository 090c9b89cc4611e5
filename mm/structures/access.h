/* The words in which a reference, and what became of it, are described. */
#pragma once

#include "lib/base.h"

enum access {
    ACCESS_READ, /* or an instruction fetch: 32-bit paging does not tell them apart */
    ACCESS_WRITE
};

enum fault_result {
    FAULT_SERVED,    /* restart the instruction */
    FAULT_RETRY,     /* the page moved while the process slept: restart, and fault again */
    FAULT_UNMAPPED,  /* no region holds the address */
    FAULT_FORBIDDEN, /* the region does not allow the access */
    FAULT_PAST_END,  /* the region is longer than its file */
    FAULT_NO_ROOM,   /* the file store, or the reserve of 4 MiB pages, is used up */
    FAULT_IO_ERROR,  /* the page could not be read */
    FAULT_NO_MEMORY  /* the kernel's memory ran out, or the process was killed as it waited */
};

/* Where a fault found its page. */
enum page_source {
    SOURCE_MAPPING, /* the process had it already; only the page-table entry was lacking */
    SOURCE_SHARED,  /* resident for another process, or in the file cache */
    SOURCE_ZEROS,
    SOURCE_COPY,
    SOURCE_FREE_POOL,
    SOURCE_FILE,
    SOURCE_SWAP,
    SOURCE_HUGE,
};

/* A major fault is one that waits for a device. */
static inline bool source_is_major(enum page_source source)
{
    return source == SOURCE_FILE || source == SOURCE_SWAP;
}
