/* File descriptors, and the streams that they name: open files, pipes and devices. */
#pragma once

#include "kernel/process/process.h"

struct stream;

struct stream_kind {
    uint32_t mode; /* the S_IF type that stat reports */
    /* These work on user memory and may sleep. They return a count of bytes, or an error. */
    int (*read)(struct stream *stream, vaddr_t to, size_t size);
    int (*write)(struct stream *stream, vaddr_t from, size_t size); /* NULL if it is read-only */
    void (*close)(struct stream *stream);                           /* optional */
    uint32_t (*events)(struct stream *stream);      /* as for poll; only for those that can wait */
    uint32_t (*bytes)(const struct stream *stream); /* optional: kernel memory that it holds */
    struct list *pollers; /* of struct poller, if all streams of the kind have the same */
    bool seekable;
};

/* What one call of open or pipe makes. dup and fork share it. */
struct stream {
    const struct stream_kind *kind;
    uint32_t references;
    uint32_t flags; /* O_ACCMODE, O_APPEND, O_NONBLOCK and O_SYNC */
    uint32_t offset;
    bool locked;
    uint8_t advice;       /* ADVICE_ bits, from posix_fadvise */
    struct file *file;    /* if it is a file */
    struct pipe *pipe;    /* if it is a pipe */
    struct list *pollers; /* if it can wait */
    char *name;           /* if it has one, and is no file of the store */
    char *text;           /* if it is a file of /proc that has been read */
    size_t text_size;
};

/* The caller holds one reference. NULL if memory ran out. */
struct stream *stream_create(const struct stream_kind *kind, uint32_t flags);

/* The offset from which lseek counts for that `whence`, or -1. */
int64_t stream_base(const struct stream *stream, int whence);

/* What could be done now without waiting, as POLL bits. */
uint32_t stream_events(struct stream *stream);
/* A process that is in poll. It sleeps with its `event` as the event. */
struct poller {
    struct list link;
    const void *event;
};
/* Says that this may have changed. Wakes the pollers, and whoever sleeps on their list. */
void stream_changed(struct list *pollers);

/* A lock that may be held while sleeping. Taking it fails as sched_wait(_firmly) does. */
enum patience {
    UNTIL_SIGNALLED,
    UNTIL_KILLED
};
bool lock_take(bool *locked, enum patience patience);
void lock_release(bool *locked);

/* These work on the running process. */
struct stream *descriptor_stream(int descriptor);
/* Gives the stream the lowest free number from `least` on, or -EMFILE. `flags` may be O_CLOEXEC. */
int descriptor_add(struct stream *stream, int least, uint32_t flags);
/* The same for a stream that was just made, or is NULL. The caller's reference is used up. */
int descriptor_add_new(struct stream *stream, uint32_t flags);
int descriptor_close(int descriptor);
void descriptors_close_all(void);
void descriptors_close_for_exec(void);

void descriptors_copy(struct descriptors *to, const struct descriptors *from);

/* The process's share of the kernel's memory that its streams and its record locks hold. */
uint32_t descriptors_bytes(const struct process *process);
