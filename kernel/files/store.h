/*
 * The file store: one flat table of names, each leading to an object in mm/ that holds the bytes.
 * A name has no leading slash. It may begin with bin/, tmp/ or dev/shm/, and has no other slash.
 */
#pragma once

#include "mm/calls/file_io.h"

#define PATH_SIZE 256

struct file {
    struct list link;   /* among the named files, until it is unlinked */
    struct file *chain; /* the next in its bucket of the hash table */
    char *name;
    struct object *contents;
    uint32_t number; /* its inode number */
    uint32_t references;
    bool locked; /* for read, write and truncate */
    struct list record_locks;
    uint64_t accessed, modified, changed; /* by timer_now */
};

/* In the order of their numbers. */
extern struct list named_files;

/* A path without its leading "/" and "./". */
const char *store_name(const char *path);
/* What follows `directory` in a name that lies directly in it, such as "sh" in "bin"; or NULL. */
const char *store_leaf(const char *name, const char *directory);
/* The inode number for a name. One is made up for a directory or a device. */
uint32_t store_inode(const char *name);

struct file *store_find(const char *name);
/* Makes an empty file, in place of any of that name. Returns 0 or an error. */
int store_create(const char *name, struct file **created);
int store_rename(struct file *file, const char *name);
void store_unlink(struct file *file);

void file_get(struct file *file);
void file_put(struct file *file);
void file_note_modified(struct file *file);
/* A write through a mapping only marks the file. This comes before anyone uses its times. */
void file_update_times(struct file *file);
