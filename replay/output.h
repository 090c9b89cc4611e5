/* Results on standard output; notes, refusals and progress on standard error. */
#pragma once

#include "lib/format.h"

#define STATUS_REFUSED 2

void print(const char *text, ...) PRINTF_LIKE(1, 2);
void print_flush(void);
/* Prints a paragraph, broken at spaces to fit `width` columns. Later lines are indented. */
void print_wrapped(const char *text, uint32_t width, uint32_t indent);
/* A cell of a table, padded to `width` on the left, or if that is negative on the right. */
void print_cell(int width, const char *text, ...) PRINTF_LIKE(2, 3);
/* For the launcher to make Markdown or LaTeX: a tab starts each cell, and nothing is wrapped. */
extern bool cells_wanted;
/* top / bottom, with one to `places` decimals. Good until the next call. */
const char *ratio_text(uint64_t top, uint32_t bottom, int places);

void note(const char *text, ...) PRINTF_LIKE(1, 2);
_Noreturn void refuse(const char *text, ...) PRINTF_LIKE(1, 2);

/* Progress is one line that rewrites itself, and goes away before anything else is written. */
extern bool progress_wanted;
void progress_show(const char *text, ...) PRINTF_LIKE(1, 2);
void progress_clear(void);
