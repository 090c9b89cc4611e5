/* Repeatable pseudo-random numbers. Any seed will do as the state, zero included. */
#pragma once

#include "lib/base.h"

/* A counter stepped by the golden ratio, then scrambled so that every bit affects every other. */
static inline uint32_t random_next(uint32_t *state)
{
    uint32_t bits = *state += 0x9e3779b9u;
    bits = (bits ^ bits >> 16) * 0x85ebca6bu;
    bits = (bits ^ bits >> 13) * 0xc2b2ae35u;
    return bits ^ bits >> 16;
}

/* A number in [0, limit). */
static inline uint32_t random_below(uint32_t *state, uint32_t limit)
{
    return (uint32_t)((uint64_t)random_next(state) * limit >> 32);
}
