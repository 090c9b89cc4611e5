/*
 * One reference as the user wrote it, and its way into a trace. Strings and files both come through
 * here, so this is where a reading that may not be the one that was meant gets its note.
 */
#pragma once

#include "replay/trace.h"

/* What the user said about how to read the input. */
struct reading {
    uint64_t page_size;  /* 0 if none was given */
    uint32_t base;       /* 10, 16, or 0 if none was given */
    const char *columns; /* NULL if none were given */
    bool chars;          /* each character of a string is a page */
};

struct reference {
    struct word typed; /* the number, as it was written */
    uint64_t number;
    uint32_t base; /* in which it was read */
    bool is_address, write;
    uint64_t size;    /* the bytes that it covers, or 0 if that is not known */
    uint64_t more;    /* the pages after its own that a count adds */
    uint32_t ignored; /* a bit for each field that may mean something, and was passed over */
    struct word pid;  /* empty if there is none */
};

/* Reads a page number or an address: in `usual_base`, unless it has a 0x or --base is given. */
bool reference_read(struct reference *reference, struct word typed, uint32_t usual_base,
                    const struct reading *how);

/* The references of one string or file, and what they have in common so far. */
struct intake {
    struct trace *trace;
    const struct reading *how;
    const char *source; /* names the input in messages */
    uint32_t old_pages; /* those that the trace had before */

    uint32_t count, names; /* references by number, and by name */
    bool addresses;        /* they are not page numbers */
    bool plainly_hex;      /* one has a 0x or a digit from a to f */
    size_t longest_padded; /* the most digits in a number that starts with a 0 */
    uint64_t least, most, all_bits;
    uint64_t first, most_of_rest;
    bool first_recurs, has_hex;
    uint64_t decimal; /* the first number whose base matters and is 10, or 0 */
};

void intake_add(struct intake *intake, const struct reference *reference);
/* Questions a number whose base is not that of the others, and tells the trace how it was read. */
void intake_finish(const struct intake *intake, const char *details);
bool intake_repeats_often(const struct intake *intake);

/* These note whatever suggests another reading, and name the flag that gives it. */
void intake_doubt_string(const struct intake *intake);
/* For a first number that is alone on its line. `is_odd`: that is sign enough. */
void intake_doubt_first(const struct intake *intake, bool is_odd);
/* `as_pages` is the --columns that would take the file's numbers as pages. */
void intake_doubt_addresses(const struct intake *intake, const char *as_pages);
/* `declared`: the user or a heading has said that the numbers are pages. */
void intake_doubt_pages(const struct intake *intake, bool declared);
