/* A text file as lines of UTF-8, whatever its encoding (UTF-8, 16 or 32) and its line ends. */
#pragma once

#include "replay/buffer.h"
#include "replay/word.h"

#define LONGEST_TEXT ((size_t)128 * MIB) /* that is held in memory at once */

/* Where a line starts. */
struct place {
    uint64_t line;   /* from 1 */
    uint64_t offset; /* in the whole text */
};

struct lines {
    int file;
    const char *name;
    struct place place; /* of the line last given */

    uint32_t unit; /* bytes in a code unit: 1, 2 or 4; 0 before the first read */
    bool big_endian, ended, after_cr;
    uint32_t high_surrogate; /* waiting for its other half, or 0 */
    struct buffer raw, text;
    size_t start;     /* of the next line, in `text` */
    uint64_t dropped; /* bytes that came before `text` */
    bool holding;     /* nothing is dropped */
};

void lines_open(struct lines *lines, const char *path, const char *name);
/* The line is without its end, and good until the next call. False after the last. */
bool lines_next(struct lines *lines, struct word *line);
void lines_close(struct lines *lines);

/*
 * Looking ahead, in a pipe too. After lines_hold, the line last given and all later ones are kept,
 * and lines_go_to makes any of them the next. Until lines_release the file seems to end after 64
 * MiB.
 */
void lines_hold(struct lines *lines);
void lines_go_to(struct lines *lines, struct place place);
bool lines_held_too_much(const struct lines *lines);
void lines_release(struct lines *lines);

/* Refuses an input that has had too many lines in a row without a reference. */
void lines_check_skipped(const struct lines *lines, uint32_t skipped);
