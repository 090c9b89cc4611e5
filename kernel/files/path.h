/*
 * From a path to what it names. The directories are fixed: /, /bin, /tmp and /dev/shm hold files,
 * /dev holds devices, and /proc is made up as it is read. The working directory is always /.
 */
#pragma once

#include "kernel/files/descriptor.h"
#include "kernel/files/store.h"

#define AT_FDCWD (-100) /* in place of a directory's descriptor: the working directory */

/* What a path leads to. It is good until the caller sleeps. */
struct node {
    char name[PATH_SIZE];           /* from the root, with no ".", ".." or spare slash: "bin/sh" */
    const struct stream_kind *kind; /* NULL if nothing has that name yet */
    struct file *file;              /* if it is a file of the store */
    bool is_link;                   /* which it has reached under another name */
};

/* A relative path starts from `directory`, a descriptor. These return 0 or an error. */
int path_look_up(int directory, const char *path, struct node *node);
/* The same for a path in user memory. May sleep before it looks. */
int path_from_user(int directory, vaddr_t path, struct node *node);
/* As path_from_user, but it is an error if nothing has the name. */
int path_find(int directory, vaddr_t path, struct node *node);
