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

bool store_is_directory(const char *path)
{
    static const char *const names[] = {"", ".", "..", "bin", "bin/", "tmp", "tmp/"};
    for (size_t i = 0; *path && i < COUNT_OF(names); i++)
        if (!strcmp(store_name(path), names[i]))
            return true;
    return false;
}

struct file *store_find(const char *path)
{
    const char *name = store_name(path);
    list_for_each(file, &named_files, struct file, link)
        if (!strcmp(file->name, name))
            return file;
    return NULL;
}

static int check_name(const char *name)
{
    if (!strncmp(name, "bin/", 4) || !strncmp(name, "tmp/", 4))
        name += 4;
    if (!*name || !strcmp(name, ".") || !strcmp(name, ".."))
        return -EISDIR;
    return strchr(name, '/') ? -ENOENT : 0;
}

int store_rename(struct file *file, const char *path)
{
    const char *name = store_name(path);
    int error = *path ? check_name(name) : -ENOENT;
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
