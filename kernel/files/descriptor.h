/* File descriptors, and the streams that they name: open files, pipes and devices. */
#pragma once

#include "arch/x86/layout.h"
#include "lib/bitmap.h"

#define MAX_DESCRIPTORS 256

struct stream;

struct stream_kind {
    uint32_t mode; /* the S_IF type that stat reports */
    /* These work on user memory and may sleep. They return a count of bytes, or an error. */
    int (*read)(struct stream *stream, vaddr_t to, size_t size);
    int (*write)(struct stream *stream, vaddr_t from, size_t size);
    void (*close)(struct stream *stream);      /* optional */
    bool (*is_drained)(struct stream *stream); /* only for those whose read can wait for input */
};

/* What one call of open or pipe makes. dup and fork share it. */
struct stream {
    const struct stream_kind *kind;
    uint32_t references;
    uint32_t flags; /* O_ACCMODE and O_APPEND */
    uint32_t offset;
    bool locked;
    struct file *file; /* if it is a file */
    struct pipe *pipe; /* if it is a pipe */
};

struct descriptors {
    struct stream *streams[MAX_DESCRIPTORS];
    uint32_t close_on_exec[BITMAP_WORDS(MAX_DESCRIPTORS)];
};

/* The caller holds one reference. NULL if memory ran out. */
struct stream *stream_create(const struct stream_kind *kind, uint32_t flags);

/* A lock that may be held while sleeping. Taking it fails as sched_wait(_firmly) does. */
bool lock_take(bool *locked, bool firmly);
void lock_release(bool *locked);

/* These work on the running process. */
struct stream *descriptor_stream(int descriptor);
/* Names the stream by the lowest free number from `least` on, and returns that or -EMFILE. */
int descriptor_add(struct stream *stream, int least, bool close_on_exec);
/* The same for a stream that was just made, or is NULL. The caller's reference is used up. */
int descriptor_add_new(struct stream *stream, bool close_on_exec);
int descriptor_close(int descriptor);

void descriptors_copy(struct descriptors *to, const struct descriptors *from);
void descriptors_close_all(struct descriptors *table, bool only_for_exec);
