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
    bool has_rival;  /* a field that was ignored looks as much like an address */
    uint64_t size;   /* the bytes that it covers, or 0 if that is not known */
    struct word pid; /* empty if there is none */
};

/* Reads a page number or an address. It is in `usual_base`, unless it has a 0x or --base is given.
 */
bool reference_read(struct reference *reference, struct word typed, uint32_t usual_base,
                    const struct reading *how);

/* The references of one string or file, and what they have in common so far. */
struct intake {
    struct trace *trace;
    const struct reading *how;
    const char *source; /* names the input in messages */

    uint32_t count, new_pages;
    bool addresses; /* they are not page numbers */
    uint32_t rivals;
    bool assumed_hex;      /* one was read as hexadecimal though nothing said so */
    bool plainly_hex;      /* one has a 0x or a digit from a to f */
    size_t longest_padded; /* the most digits in a number that starts with a 0 */
    uint64_t least, most, all_bits;
};

void intake_add(struct intake *intake, const struct reference *reference);

/* These note whatever suggests another reading, and name the flag that gives it. */
void intake_doubt_string(const struct intake *intake);
/* `as_pages` is the --columns that would take the file's numbers as pages. */
void intake_doubt_addresses(const struct intake *intake, const char *as_pages);
/* `declared`: the user or a heading has said that the numbers are pages. */
void intake_doubt_pages(const struct intake *intake, bool declared);
