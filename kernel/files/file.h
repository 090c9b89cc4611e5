/* Open files. Everything here may sleep, and returns a negative error on failure. */
#pragma once

#include "kernel/files/path.h"

extern const struct stream_kind file_stream;

/* As open(2), for anything that a path has just led to. Returns a descriptor. */
int file_open(const struct node *node, uint32_t flags);

/* Between a file and user memory. These advance `*offset`, and return the count of bytes. */
int file_read(struct file *file, uint32_t *offset, vaddr_t to, size_t size);
int file_write(struct file *file, uint32_t *offset, bool append, vaddr_t from, size_t size);

int file_truncate(struct file *file, int64_t size);
/* The same, except that a longer file is left alone. */
int file_extend(struct file *file, int64_t size);
