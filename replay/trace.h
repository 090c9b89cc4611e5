/* A sequence of references, whatever it was read from. Its pages are numbered as they appear. */
#pragma once

#include "replay/buffer.h"
#include "replay/word.h"

#define MAX_NAME_LENGTH 64
#define READ_AS_ROOM    256

struct trace_limits {
    uint32_t references, pages;
    const char *engine, *advice;
};

extern const struct trace_limits host_limits, kernel_limits;

/* The address of a reference, for a table that shows its translation. */
struct address {
    uint64_t value;
    uint8_t base;
    char typed[23];
};

struct trace {
    const struct trace_limits *limits;
    uint32_t length;            /* references, the warm-up included */
    uint32_t warmup;            /* how many of them are not counted */
    uint32_t preset;            /* how many of those only fill the frames, for --start */
    uint32_t hand;              /* the frame at which --start puts the hand */
    uint32_t address_room;      /* how many addresses are worth keeping */
    uint32_t page_count;        /* distinct pages */
    struct buffer references;   /* uint32_t: twice the page, plus one for a write */
    struct buffer pages;        /* what the user calls each page */
    struct buffer names;        /* the text of the names */
    struct buffer preset_bits;  /* uint8_t: the r bit of each page of --start */
    struct buffer addresses;    /* struct address, for the first references that are counted */
    struct buffer index;        /* a hash table that finds a page by number or name */
    struct buffer next_uses;    /* uint32_t, once trace_next_uses has been called */
    char read_as[READ_AS_ROOM]; /* what the input was taken to be, such as "page numbers" */
};

static inline uint32_t trace_page(const struct trace *trace, uint32_t time)
{
    return ((const uint32_t *)trace->references.data)[time] / 2;
}

static inline bool trace_writes(const struct trace *trace, uint32_t time)
{
    return ((const uint32_t *)trace->references.data)[time] % 2;
}

bool trace_has_writes(const struct trace *trace);

/* These add a reference, or refuse it if it is beyond the limits. */
void trace_add_number(struct trace *trace, uint64_t number, bool write);
void trace_add_name(struct trace *trace, struct word name, bool write);
/* Keeps the address of the next reference, if there is room. `typed` may be empty. */
void trace_keep_address(struct trace *trace, struct word typed, uint64_t value, uint32_t base);
/* Refuses at once if `count` more references would be too many. */
void trace_expect(struct trace *trace, uint32_t count);
void trace_free(struct trace *trace);

/* What the user calls a page. Good until the next call. */
const char *trace_name(const struct trace *trace, uint32_t page);
/* The two parts of a page such as 2/5. The process may be empty, and a name may have no number. */
struct word trace_process(const struct trace *trace, uint32_t page);
bool trace_number(const struct trace *trace, uint32_t page, uint64_t *number);
/* The address of the nth counted reference, from 0, or NULL if it was not kept. */
const struct address *trace_address(const struct trace *trace, uint32_t n);
/* Sorts pages as a reader expects them: numbers by value, then names. */
void trace_sort_pages(const struct trace *trace, uint32_t *pages, uint32_t count);

/* For each time, when its page is used next, or REPLAY_NONE. */
const uint32_t *trace_next_uses(struct trace *trace);

/* The form in which the launcher hands a trace that the host has read to the guest. */
void trace_write_packed(const struct trace *trace);
void trace_read_packed(struct trace *trace, const char *path);
