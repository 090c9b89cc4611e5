#include "kernel/files/store.h"

#include "lib/linux.h"
#include "lib/string.h"
#include "mm/support/heap.h"

struct list named_files = LIST_INIT(named_files);

const char *store_name(const char *path)
{
    while (path[0] == '/' || (path[0] == '.' && path[1] == '/'))
        path++;
    return path;
}

/* What follows the directory with which a name begins, if any: "/sh" for "bin/sh". */
static const char *past_directory(const char *name)
{
    static const char *const directories[] = {"bin", "tmp"};
    for (size_t i = 0; i < COUNT_OF(directories); i++) {
        size_t length = strlen(directories[i]);
        if (!strncmp(name, directories[i], length) && (!name[length] || name[length] == '/'))
            return name + length;
    }
    return name;
}

/* The last part of a name: "sh" for "bin/sh", and "" for "bin". */
static const char *leaf_of(const char *name)
{
    const char *rest = past_directory(name);
    return rest + (*rest == '/');
}

bool store_is_directory(const char *path)
{
    const char *leaf = leaf_of(store_name(path));
    return *path && (!*leaf || !strcmp(leaf, ".") || !strcmp(leaf, ".."));
}

struct file *store_find(const char *path)
{
    const char *name = store_name(path);
    list_for_each(file, &named_files, struct file, link)
        if (!strcmp(file->name, name))
            return file;
    return NULL;
}

/* A boot module may hold a file called just bin or tmp, which then hides the directory's name. */
static int check_name(const char *path)
{
    const char *name = store_name(path);
    if (!*path || strchr(leaf_of(name), '/'))
        return -ENOENT;
    bool hides_directory = *name && !*past_directory(name);
    return store_is_directory(path) && !hides_directory ? -EISDIR : 0;
}

int store_rename(struct file *file, const char *path)
{
    const char *name = store_name(path);
    int error = check_name(path);
    if (error)
        return error;
    size_t size = strlen(name) + 1;
    char *copy = heap_alloc(size);
    if (!copy)
        return -ENOMEM;
    struct file *replaced = store_find(name);
    if (replaced && replaced != file)
        store_unlink(replaced);
    heap_free(file->name);
    file->name = memcpy(copy, name, size);
    return 0;
}

int store_create(const char *path, struct file **created)
{
    static uint32_t last_number;
    struct file *file = heap_alloc(sizeof *file);
    if (!file)
        return -ENOMEM;
    *file = (struct file){
        .contents = object_create_file(store_name(path)), .number = ++last_number, .references = 1};
    int error = file->contents ? store_rename(file, path) : -ENOMEM;
    if (error) {
        file_put(file);
        return error;
    }
    list_push_back(&named_files, &file->link);
    *created = file;
    return 0;
}

void store_unlink(struct file *file)
{
    list_remove(&file->link);
    file_put(file);
}

void file_get(struct file *file)
{
    file->references++;
}

void file_put(struct file *file)
{
    if (--file->references > 0)
        return;
    if (file->contents)
        object_put(file->contents);
    heap_free(file->name);
    heap_free(file);
}
