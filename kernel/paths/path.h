/*
 * From a path to what it names. The directories are fixed: /, /bin, /tmp and /dev/shm hold files,
 * /dev holds devices, and /proc is made up as it is read. The working directory is always /.
 */
#pragma once

#include "kernel/files/directory.h"
#include "kernel/files/file.h"

#define AT_FDCWD (-100) /* in place of a directory's descriptor: the working directory */

/* A relative path starts from `directory`, a descriptor. These return 0 or an error. */
int path_look_up(int directory, const char *path, struct node *node);
/* The same for a path in user memory. May sleep before it looks. */
int path_from_user(int directory, vaddr_t path, struct node *node);
/* As path_from_user, but it is an error if nothing has the name. */
int path_find(int directory, vaddr_t path, struct node *node);

/* As open(2), for anything that a path has just led to. Returns a descriptor. */
int path_open(const struct node *node, uint32_t flags);

/* Offers the entries of a directory, for directory_read. */
void path_list(struct listing *listing);
