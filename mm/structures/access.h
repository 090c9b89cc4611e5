/* The words in which a reference, and what became of it, are described. */
#pragma once

#include "arch/x86/layout.h"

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
    FAULT_NO_FRAME,  /* no page can be evicted, or the process was killed as it waited */
    FAULT_NO_MEMORY  /* the kernel has no memory left for its own records */
};

/* What a program has said of a region with madvise, or of a file with posix_fadvise. */
#define ADVICE_RANDOM       0x1 /* read nothing ahead */
#define ADVICE_SEQUENTIAL   0x2 /* read twice as far ahead */
#define ADVICE_DONT_FORK    0x4 /* a child does not get it */
#define ADVICE_WIPE_ON_FORK 0x8 /* a child finds zeros there */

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

/*
 * One request for a page: who wants it, and what the steps of page_fault have found so far. When
 * read or write wants a page of a file, there is no address and no mapping.
 */
struct fault {
    struct space *space;
    vaddr_t address;
    struct mapping *mapping;
    struct frame *original; /* from which the page was copied on write, if it was */
    enum page_source source;
    bool waited;           /* the process slept, for a frame or for a read */
    bool waited_for_write; /* the frame had to be cleaned first */
    bool promoted;         /* it moved its page from the policy's inactive list to the active one */
};

#define NO_ADDRESS 0
