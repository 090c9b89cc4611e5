/*
 * printf-style formatting: %d %i %u %x %c %s %p %%, the flags - and 0, a width, a precision for
 * strings (either may be *), and the sizes l, ll and z. There is no floating point.
 */
#pragma once

#include <stdarg.h>

#include "lib/base.h"

/* Hands each formatted character to `put`. */
void format_to(void (*put)(char c, void *context), void *context, const char *text, va_list args);

/* These cut what does not fit, always end the string, and return the length that they stored. */
size_t vformat(char *buffer, size_t size, const char *text, va_list args);
size_t format(char *buffer, size_t size, const char *text, ...) PRINTF_LIKE(3, 4);

/* Adds to the end of the string that `buffer` already holds. */
void format_append(char *buffer, size_t size, const char *text, ...) PRINTF_LIKE(3, 4);
