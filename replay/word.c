#include "replay/word.h"

#include "lib/format.h"
#include "lib/string.h"

#define QUOTED_MAX 48

struct word word_of(const char *text)
{
    return (struct word){text, strlen(text)};
}

static bool starts_alike(struct word word, struct word lower)
{
    if (word.length < lower.length)
        return false;
    for (size_t i = 0; i < lower.length; i++) {
        char c = word.text[i];
        if ((is_letter((uint8_t)c) ? c | 0x20 : c) != lower.text[i])
            return false;
    }
    return true;
}

bool word_is(struct word word, const char *lower)
{
    return word.length == strlen(lower) && word_starts_with(word, lower);
}

bool word_is_among(struct word word, const char *list)
{
    for (struct word rest = word_of(list); rest.length;) {
        struct word each = word_take_until(&rest, ' ');
        if (each.length == word.length && starts_alike(word, each))
            return true;
    }
    return false;
}

bool word_starts_with(struct word word, const char *lower)
{
    return starts_alike(word, word_of(lower));
}

bool word_has(struct word word, bool (*kind)(uint32_t c))
{
    while (word.length)
        if (kind(word_take(&word)))
            return true;
    return false;
}

bool word_contains(struct word word, const char *lower)
{
    struct word wanted = word_of(lower);
    while (word.length && !starts_alike(word, wanted))
        word = word_after(word, 1);
    return word.length > 0;
}

uint64_t word_hash(struct word word)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < word.length; i++)
        hash = (hash ^ (uint8_t)word.text[i]) * 0x100000001b3u;
    return hash;
}

uint32_t word_take(struct word *word)
{
    static const uint32_t least_of_length[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)word->text;
    *word = word_after(*word, 1);
    if (bytes[0] < 0x80)
        return bytes[0];
    size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8 || word->length < length - 1)
        return NOT_A_CHARACTER;
    uint32_t c = bytes[0] & 0x7fu >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return NOT_A_CHARACTER;
        c = c << 6 | (bytes[i] & 0x3f);
    }
    if (c < least_of_length[length] || c > 0x10ffff || (c >= 0xd800 && c < 0xe000))
        return NOT_A_CHARACTER;
    *word = word_after(*word, length - 1);
    return c;
}

uint32_t word_first(struct word word)
{
    return word.length ? word_take(&word) : 0;
}

bool word_skip(struct word *word, uint32_t wanted)
{
    return word_first(*word) == wanted && word_take(word);
}

struct word word_take_while(struct word *word, bool (*kind)(uint32_t c))
{
    const char *start = word->text;
    for (struct word rest = *word; rest.length && kind(word_take(&rest));)
        *word = rest;
    return (struct word){start, (size_t)(word->text - start)};
}

struct word word_take_until(struct word *word, char end)
{
    struct word front = {word->text, 0};
    while (front.length < word->length && word->text[front.length] != end)
        front.length++;
    *word = word_after(*word, MIN(front.length + 1, word->length));
    return front;
}

struct word word_trimmed(struct word word)
{
    word_take_while(&word, is_space);
    struct word kept = {word.text, 0};
    while (word.length)
        if (!is_space(word_take(&word)))
            kept.length = (size_t)(word.text - kept.text);
    return kept;
}

bool is_among(uint32_t c, const char *characters)
{
    for (struct word rest = word_of(characters); rest.length;)
        if (word_take(&rest) == c)
            return true;
    return false;
}

bool is_space(uint32_t c)
{
    return c == ' ' || (c >= '\t' && c <= '\r') || c == 0xa0 || (c >= 0x2000 && c <= 0x200f) ||
           (c >= 0x2028 && c <= 0x202f) || c == 0x3000 || c == 0xfeff;
}

bool is_printable(uint32_t c)
{
    return c >= ' ' && !(c >= 0x7f && c < 0xa0) && c != NOT_A_CHARACTER;
}

bool is_any_letter(uint32_t c)
{
    bool symbol = c >= 0x2000 && c < 0x2c00;
    bool wide_digit = c >= 0xff10 && c < 0xff1a;
    return is_letter(c) || (c >= 0xc0 && !symbol && !wide_digit);
}

bool is_alphanumeric(uint32_t c)
{
    return is_digit(c) || is_any_letter(c);
}

bool is_not_alphanumeric(uint32_t c)
{
    return !is_alphanumeric(c);
}

uint32_t word_characters(struct word word)
{
    uint32_t count = 0;
    for (; word.length; word_take(&word))
        count++;
    return count;
}

uint32_t word_width(struct word word)
{
    uint32_t width = 0;
    while (word.length) {
        uint32_t c = word_take(&word);
        bool accent = c >= 0x300 && c < 0x370;
        bool wide = (c >= 0x2e80 && c < 0xa4d0) || (c >= 0xac00 && c < 0xd7a4) ||
                    (c >= 0xff01 && c < 0xff61) || (c >= 0x1f300 && c < 0x40000);
        width += accent ? 0 : wide ? 2 : 1;
    }
    return width;
}

bool word_to_decimal(struct word word, uint64_t *number)
{
    uint64_t value = 0;
    for (size_t i = 0; i < word.length; i++)
        if (!is_digit((uint8_t)word.text[i]) || __builtin_mul_overflow(value, 10, &value) ||
            __builtin_add_overflow(value, word.text[i] - '0', &value))
            return false;
    *number = value;
    return word.length > 0;
}

bool word_has_0x(struct word word)
{
    return word.length > 2 && word.text[0] == '0' && (word.text[1] | 0x20) == 'x';
}

bool word_looks_hex(struct word word)
{
    return word_has(word, is_letter) || (word.length >= PADDED_HEX_DIGITS && word.text[0] == '0');
}

static bool is_in_error_cell(uint32_t c)
{
    return is_digit(c) || is_letter(c) || is_among(c, "#/!?¡¿");
}

bool starts_with_error_cell(struct word text)
{
    static const char errors[] =
        "#n/a #ref! #div/0! #value! #name? #num! #null! #spill! #calc! #error! "
        "#nv #bezug! #wert! #zahl! #n/d #¡ref! #¡div/0! #¡valor! #valor! #¿nombre? #valeur! #nom?";
    return word_first(text) == '#' &&
           word_is_among(word_take_while(&text, is_in_error_cell), errors);
}

bool word_to_hex(struct word word, uint64_t *number)
{
    /* Each digit's value, plus one. Addresses mix digits and letters, which defeats branches. */
    static const uint8_t values[256] = {
        ['0'] = 1, 2,  3,  4,  5,  6,          7,  8,  9,  10, ['A'] = 11,
        12,        13, 14, 15, 16, ['a'] = 11, 12, 13, 14, 15, 16,
    };
    uint64_t value = 0;
    for (size_t i = word_has_0x(word) ? 2 : 0; i < word.length; i++) {
        uint32_t digit = values[(uint8_t)word.text[i]];
        if (!digit || value >> 60)
            return false;
        value = value << 4 | (digit - 1);
    }
    *number = value;
    return word.length > 0;
}

bool word_take_access(struct word *word)
{
    int letter = word->length > 1 ? word->text[word->length - 1] | 0x20 : 0;
    if (letter != 'r' && letter != 'w')
        return false;
    bool has_colon = word->length > 2 && word->text[word->length - 2] == ':';
    if (!has_colon && !is_digit((uint8_t)word->text[0]))
        return false;
    word->length -= 1 + has_colon;
    return letter == 'w';
}

const char *word_quoted(struct word word)
{
    static char quoted[QUOTED_MAX + 16];
    size_t length = format(quoted, sizeof quoted, "'");
    while (word.length && length < QUOTED_MAX) {
        const char *start = word.text;
        uint32_t c = word_take(&word);
        if (is_printable(c))
            length += format(quoted + length, 5, "%.*s", (int)(word.text - start), start);
        else
            length += format(quoted + length, 5, is_space(c) ? " " : "\\x%02x", (uint8_t)*start);
    }
    format_append(quoted, sizeof quoted, word.length ? "...'" : "'");
    return quoted;
}
