/* Open files. Everything here may sleep, and returns a negative error on failure. */
#pragma once

#include "kernel/files/descriptor.h"
#include "kernel/files/store.h"

extern const struct stream_kind file_stream;

/* What a path leads to. It is good until the caller sleeps. */
struct node {
    char name[PATH_SIZE];           /* from the root, with no ".", ".." or spare slash: "bin/sh" */
    const struct stream_kind *kind; /* NULL if nothing has that name yet */
    struct file *file;              /* if it is a file of the store */
    bool is_link;                   /* which it has reached under another name */
};

/* Between a file and user memory. These advance `*offset`, and return the count of bytes. */
int file_read(const struct stream *stream, uint32_t *offset, vaddr_t to, size_t size);
int file_write(const struct stream *stream, uint32_t *offset, vaddr_t from, size_t size);

enum resizing {
    GROW_OR_SHRINK,
    ONLY_GROW
};
int file_resize(struct file *file, int64_t size, enum resizing how);
