/* The value of an option that lists numbers, such as --frame-numbers 7,3,0x1f. */
#pragma once

#include "replay/buffer.h"

struct numbers {
    struct buffer values; /* uint32_t */
    bool in_hex;          /* one of them was written so */
};

/* `text` may be NULL, which gives none. A mistake is refused in the name of the option. */
void numbers_parse(struct numbers *numbers, const char *option, const char *text);

static inline uint32_t numbers_count(const struct numbers *numbers)
{
    return (uint32_t)(numbers->values.size / sizeof(uint32_t));
}

static inline uint32_t numbers_at(const struct numbers *numbers, uint32_t index)
{
    return ((const uint32_t *)numbers->values.data)[index];
}
