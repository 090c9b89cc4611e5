/* Listing a directory. path.h says which ones there are. */
#pragma once

#include "kernel/files/descriptor.h"

extern const struct stream_kind directory_stream;

/* Whether this is one of the directories that are always there. Names are as in a struct node. */
bool directory_is_fixed(const char *name);

/* As getdents64(2). May sleep. */
int directory_read(struct stream *stream, vaddr_t to, size_t size);

/*
 * Adds an entry to a listing, unless an earlier call has given it or there is no room. `place`
 * rises from entry to entry, and an entry keeps its place while others come and go.
 */
struct listing;
void directory_offer(struct listing *listing, uint32_t place, const char *name, uint32_t type);
