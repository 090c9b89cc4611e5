/* Giving up. The kernel and each host program define panic() in their own way. */
#pragma once

#include "lib/base.h"

_Noreturn void panic(const char *text, ...) PRINTF_LIKE(1, 2);

#define assert(condition) \
    ((condition) ? (void)0 : panic("%s:%d: assertion failed: %s", __FILE__, __LINE__, #condition))
