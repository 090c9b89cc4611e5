/* Rows of bits, kept in words and searched a word at a time. */
#pragma once

#include "lib/base.h"

#define BITMAP_WORDS(bits) DIV_ROUND_UP(bits, 32)

static inline bool bitmap_get(const uint32_t *map, uint32_t bit)
{
    return map[bit / 32] >> bit % 32 & 1;
}

static inline void bitmap_set(uint32_t *map, uint32_t bit)
{
    map[bit / 32] |= 1u << bit % 32;
}

static inline void bitmap_clear(uint32_t *map, uint32_t bit)
{
    map[bit / 32] &= ~(1u << bit % 32);
}

/* The first bit in [from, limit) that has the given value, or `limit`. */
static inline uint32_t bitmap_find(const uint32_t *map, uint32_t from, uint32_t limit, bool value)
{
    while (from < limit) {
        uint32_t matches = (value ? map[from / 32] : ~map[from / 32]) >> from % 32;
        if (matches)
            return MIN(from + (uint32_t)__builtin_ctz(matches), limit);
        from = ROUND_DOWN(from, 32) + 32;
    }
    return limit;
}
