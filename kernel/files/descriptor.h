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
    int (*write)(struct stream *stream, vaddr_t from, size_t size); /* NULL if it is read-only */
    void (*close)(struct stream *stream);                           /* optional */
    uint32_t (*events)(struct stream *stream); /* as for poll; only for those that can wait */
    bool seekable;
};

/* What one call of open or pipe makes. dup and fork share it. */
struct stream {
    const struct stream_kind *kind;
    uint32_t references;
    uint32_t flags; /* O_ACCMODE, O_APPEND and O_NONBLOCK */
    uint32_t offset;
    bool locked;
    struct file *file; /* if it is a file */
    struct pipe *pipe; /* if it is a pipe */
    char *name;        /* if it has one, and is no file of the store */
    char *text;        /* if it is a file of /proc that has been read */
    size_t text_size;
};

struct descriptors {
    struct stream *streams[MAX_DESCRIPTORS];
    uint32_t close_on_exec[BITMAP_WORDS(MAX_DESCRIPTORS)];
};

/* The caller holds one reference. NULL if memory ran out. */
struct stream *stream_create(const struct stream_kind *kind, uint32_t flags);

/* The offset from which lseek counts for that `whence`, or -1. */
int64_t stream_base(const struct stream *stream, int whence);

/* What could be done now without waiting, as POLL bits. */
uint32_t stream_events(struct stream *stream);
/* Says that this may have changed for some stream, and wakes those who sleep on `event` too. */
void stream_changed(const void *event);
/* As sched_wait, until then. */
bool stream_wait_for_any(uint64_t deadline);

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
void descriptors_close_all(bool only_for_exec);

void descriptors_copy(struct descriptors *to, const struct descriptors *from);
