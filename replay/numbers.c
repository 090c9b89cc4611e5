#include "replay/numbers.h"

#include "replay/output.h"
#include "replay/word.h"

/* A hexadecimal is written 0x1f, or as in assembly language 1FH. */
static bool read_number(struct numbers *numbers, struct word item, uint64_t *value)
{
    bool has_h = item.length > 1 && word_is(word_after(item, item.length - 1), "h");
    if (!has_h && !word_has_0x(item))
        return word_to_decimal(item, value);
    numbers->in_hex = true;
    return word_to_hex((struct word){item.text, item.length - has_h}, value);
}

void numbers_parse(struct numbers *numbers, const char *option, const char *text)
{
    if (!text)
        return;
    struct word rest = word_of(text);
    do {
        struct word item = word_trimmed(word_take_until(&rest, ','));
        uint64_t value;
        if (!read_number(numbers, item, &value) || value > UINT32_MAX)
            refuse("%s takes numbers of up to 32 bits with commas between them, not %s", option,
                   word_quoted(item));
        *(uint32_t *)buffer_extend(&numbers->values, sizeof(uint32_t)) = (uint32_t)value;
    } while (rest.length);
}
