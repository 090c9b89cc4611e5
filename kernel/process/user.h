/* Reaching the running process's memory. These may sleep. They return 0 or -EFAULT. */
#pragma once

#include "arch/x86/layout.h"

int copy_from_user(void *to, vaddr_t from, size_t size);
int copy_to_user(vaddr_t to, const void *from, size_t size);
int clear_user(vaddr_t to, size_t size);

/* Returns the string's length, -EFAULT, or -ENAMETOOLONG if it does not fit in `size` bytes. */
int string_from_user(char *to, vaddr_t from, size_t size);
/* For a call that fails with a reason: copies that to `message`, and returns `error` or -EFAULT. */
int explain_to_user(int error, vaddr_t message, const char *why);

/* Reads a timespec, which counts from now unless it `is_absolute`. It may give -EINVAL too. */
int deadline_from_user(uint64_t *deadline, vaddr_t time, bool is_absolute);
