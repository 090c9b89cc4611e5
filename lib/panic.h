/* Giving up. The kernel and each host program define panic() in their own way. */
#pragma once

#include "lib/base.h"

_Noreturn void panic(const char *text, ...) PRINTF_LIKE(1, 2);

#define assert(condition) \
    ((condition) ? (void)0 : panic("%s:%d: assertion failed: %s", __FILE__, __LINE__, #condition))

/* The same with a sentence, in the manner of printf, that says what is wrong if it fails. */
#define assert_that(condition, text, ...) \
    ((condition) ? (void)0 : panic("%s: " text, __func__, ##__VA_ARGS__))
