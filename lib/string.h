/* The C library's memory and string functions. Code built for the host gets the host's own. */
#pragma once

#include "lib/base.h"

#if __STDC_HOSTED__
#include <string.h>
#else
void *memset(void *to, int byte, size_t size);
void *memcpy(void *to, const void *from, size_t size);
void *memmove(void *to, const void *from, size_t size);
int memcmp(const void *left, const void *right, size_t size);
size_t strlen(const char *text);
int strcmp(const char *left, const char *right);
int strncmp(const char *left, const char *right, size_t size);
char *strchr(const char *text, int wanted);
#endif
