/*
 * /proc, in the formats of proc(5). Names are as in a struct node, such as "proc/7/maps". A file's
 * text is made when it is read from its start.
 */
#pragma once

#include "kernel/files/directory.h"
#include "kernel/files/file.h"

/* Fills in the rest of a node whose name is one of ours. "proc/self" becomes the caller's. */
void procfs_identify(struct node *node);
/* Whether a name that leads nowhere might lead somewhere in Linux's /proc. */
bool procfs_lacks(const char *name);
/* If the directory is one of ours, offers its entries, from the given place on. */
void procfs_list(struct listing *listing, const char *directory, uint32_t place);
