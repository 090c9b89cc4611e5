/* Pieces of UTF-8 text, and the numbers in them. */
#pragma once

#include "lib/base.h"

#define NOT_A_CHARACTER   UINT32_MAX
#define PADDED_HEX_DIGITS 8 /* as %08x prints an address */

struct word {
    const char *text;
    size_t length;
};

static inline bool is_digit(uint32_t c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_letter(uint32_t c)
{
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static inline struct word word_after(struct word word, size_t count)
{
    return (struct word){word.text + count, word.length - count};
}

struct word word_of(const char *text);
/* Compares without regard to letter case. `lower` is in lower case. */
bool word_is(struct word word, const char *lower);
/* The same, with any of several words that have spaces between them. */
bool word_is_among(struct word word, const char *list);
bool word_starts_with(struct word word, const char *lower);
bool word_has(struct word word, bool (*kind)(uint32_t c));
bool word_contains(struct word word, const char *lower);
uint64_t word_hash(struct word word);

/* Removes the first character and returns it. A byte that is not UTF-8 is NOT_A_CHARACTER. */
uint32_t word_take(struct word *word);
/* The first character, or 0 if there is none. */
uint32_t word_first(struct word word);
/* Removes the first character if it is this one, and says whether it was. */
bool word_skip(struct word *word, uint32_t wanted);
/* These remove the front of the word and return it. `end` is removed too, but not returned. */
struct word word_take_while(struct word *word, bool (*kind)(uint32_t c));
struct word word_take_until(struct word *word, char end);
struct word word_trimmed(struct word word);

bool is_among(uint32_t c, const char *characters);
/* Spaces of every kind, the invisible ones that come with pasted text included. */
bool is_space(uint32_t c);
bool is_printable(uint32_t c);
/* Of any alphabet. A byte of an old code page counts too. */
bool is_any_letter(uint32_t c);
bool is_alphanumeric(uint32_t c);
bool is_not_alphanumeric(uint32_t c);
uint32_t word_characters(struct word word);
/* The columns that the word takes on a terminal. */
uint32_t word_width(struct word word);

/* These fail unless the whole word is a number that fits. The 0x of a hexadecimal is optional. */
bool word_to_decimal(struct word word, uint64_t *number);
bool word_to_hex(struct word word, uint64_t *number);
bool word_has_0x(struct word word);
/* Whether a number has a 0x, a letter, or the leading zeros of a hexadecimal address. */
bool word_looks_hex(struct word word);
/* What a spreadsheet shows for a formula that failed, such as #N/A. It is not a comment. */
bool starts_with_error_cell(struct word text);

/* Removes a final :w or :r, and says whether it was :w. After a number the colon is optional. */
bool word_take_access(struct word *word);

/* The word as a message may repeat it: short and printable. Good until the next call. */
const char *word_quoted(struct word word);
