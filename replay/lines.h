/* A text file as lines of UTF-8, whatever its encoding (UTF-8, 16 or 32) and its line ends. */
#pragma once

#include "replay/buffer.h"
#include "replay/word.h"

#define LONGEST_TEXT ((size_t)128 * MIB) /* that is held in memory at once */

struct lines {
    int file;
    const char *name;
    uint64_t number; /* of the line last given, from 1 */

    uint32_t unit; /* bytes in a code unit: 1, 2 or 4; 0 before the first read */
    bool big_endian, ended, after_cr;
    uint32_t high_surrogate; /* waiting for its other half, or 0 */
    struct buffer raw, text;
    size_t start; /* of the next line, in `text` */
};

void lines_open(struct lines *lines, const char *path, const char *name);
/* The line is without its end, and good until the next call. False after the last. */
bool lines_next(struct lines *lines, struct word *line);
void lines_close(struct lines *lines);
