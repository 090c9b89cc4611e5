/*
 * The file store: one flat list of names, each leading to an object in mm/ that holds the bytes.
 * There are no directories, though a name may begin with bin/ or tmp/.
 */
#pragma once

#include "mm/structures/object.h"

#define PATH_SIZE 256

struct file {
    struct list link; /* among the named files, until it is unlinked */
    char *name;
    struct object *contents;
    uint32_t number; /* its inode number */
    uint32_t references;
    bool locked; /* for read, write and truncate */
};

extern struct list named_files;

/* The name in the store that a path stands for: without leading "/" and "./". */
const char *store_name(const char *path);

/* Whether the path is /, /bin or /tmp, which stat must call directories for tmpfile to work. */
bool store_is_directory(const char *path);

struct file *store_find(const char *path);
/* Makes an empty file, in place of any of that name. Returns 0 or an error. */
int store_create(const char *path, struct file **created);
int store_rename(struct file *file, const char *path);
void store_unlink(struct file *file);

void file_get(struct file *file);
void file_put(struct file *file);
