/* The types and small macros that every file uses. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define KIB 1024u
#define MIB (1024u * KIB)

#define PAGE_SIZE      (4 * KIB)
#define HUGE_PAGE_SIZE (4 * MIB)

#define NS_PER_US 1000ull
#define NS_PER_MS 1000000ull
#define NS_PER_S  1000000000ull

#define MIN(a, b)       ((a) < (b) ? (a) : (b))
#define MAX(a, b)       ((a) > (b) ? (a) : (b))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#define SWAP(a, b)                   \
    do {                             \
        __typeof__(a) swapped = (a); \
        (a) = (b);                   \
        (b) = swapped;               \
    } while (0)

#define ROUND_DOWN(value, unit)   ((value) / (unit) * (unit))
#define ROUND_UP(value, unit)     ROUND_DOWN((value) + (unit)-1, unit)
#define DIV_ROUND_UP(value, unit) (((value) + (unit)-1) / (unit))

/* The structure of the given type whose `member` lies at `pointer`. */
#define CONTAINER_OF(pointer, type, member) \
    ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

/* For a function that puts its caller's variable on a list for a while, which GCC would warn of. */
#define NOT_INLINED __attribute__((noinline))

/* For a function that few faults reach. GCC keeps the way to it apart from the usual path. */
#define RARE __attribute__((noinline, cold))

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))
