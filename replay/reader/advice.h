/* What to tell the user about a trace file that has no known form. */
#pragma once

#include "replay/reader/layout.h"

/*
 * Surveys the rows from `start` on, which must be held. Gives a sentence to put after the refusal,
 * or "". `alone` says that no heading or count stands above those rows.
 */
const char *advice_for_rows(struct rows *rows, struct place start, bool alone,
                            const struct reading *how);

/* The same for one row, which lacks the layout of those before it or of --columns. */
const char *advice_for_row(const struct row *row, const struct layout *layout,
                           const struct reading *how);
