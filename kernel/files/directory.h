/* Listing a directory. paths/path.h says which ones there are. */
#pragma once

#include "kernel/files/descriptor.h"

extern const struct stream_kind directory_stream;

struct listing {
    const char *directory;
    char *buffer;
    size_t used, room;
    uint32_t next_place;
    bool is_full;
};

/* As getdents64(2), where `fill` offers the entries. May sleep. */
typedef void directory_filler(struct listing *listing);
int directory_read(struct stream *stream, vaddr_t to, size_t size, directory_filler *fill);

/*
 * Adds an entry to a listing, unless an earlier call has given it or there is no room. `place`
 * rises from entry to entry, and an entry keeps its place while others come and go.
 */
void directory_offer(struct listing *listing, uint32_t place, const char *name, uint32_t type);
