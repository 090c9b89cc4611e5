/* Undoes what slides, LaTeX and other keyboards do to a reference string. */
#pragma once

#include "replay/buffer.h"
#include "replay/word.h"

#define ELLIPSIS "…"

/*
 * Gives the text without comments, bullets, LaTeX and HTML, and with plain punctuation. Every
 * ellipsis becomes the item ELLIPSIS. Each line stays the line that it was. The result lies in
 * `plain`.
 */
struct word pasted_to_plain(struct word text, struct buffer *plain);

/* Whether the items have nothing but dashes between them, as in 1-2-3 or A - B - C. */
bool pasted_with_dashes(struct word text);
bool is_dash(uint32_t c);
