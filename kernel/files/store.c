#include "kernel/files/store.h"

#include "arch/x86/timer.h"
#include "lib/linux.h"
#include "lib/string.h"
#include "mm/support/heap.h"

struct list named_files = LIST_INIT(named_files);

/* The hash table doubles whenever it has more files than buckets, so its chains stay short. */
static struct file **buckets;
static uint32_t bucket_count, file_count;

const char *store_name(const char *path)
{
    while (path[0] == '/' || (path[0] == '.' && path[1] == '/'))
        path++;
    return path;
}

const char *store_leaf(const char *name, const char *directory)
{
    size_t length = strlen(directory);
    if (strncmp(name, directory, length) || (length && name[length] != '/'))
        return NULL;
    const char *leaf = name + length + (length > 0);
    return *leaf && !strchr(leaf, '/') ? leaf : NULL;
}

/* The function of Fowler, Noll and Vo (FNV-1a). */
static uint32_t hash(const char *name)
{
    uint32_t value = 2166136261u;
    for (; *name; name++)
        value = (value ^ (uint8_t)*name) * 16777619u;
    return value;
}

/* Where the pointer to the file of that name is kept, or would be. */
static struct file **place_of(const char *name)
{
    struct file **place = &buckets[hash(name) % bucket_count];
    while (*place && strcmp((*place)->name, name))
        place = &(*place)->chain;
    return place;
}

static void enter(struct file *file)
{
    file->chain = NULL;
    *place_of(file->name) = file;
}

/* False if memory ran out. */
static bool make_room(void)
{
    uint32_t count = 2 * bucket_count + 1;
    if (file_count < bucket_count || (buckets && !files_may_take(count * sizeof(struct file *))))
        return true;
    struct file **larger = heap_alloc_zeroed(count * sizeof(struct file *));
    if (!larger)
        return false;
    heap_free(buckets);
    buckets = larger;
    bucket_count = count;
    list_for_each(file, &named_files, struct file, link)
        enter(file);
    return true;
}

struct file *store_find(const char *name)
{
    return buckets ? *place_of(name) : NULL;
}

uint32_t store_inode(const char *name)
{
    const struct file *file = store_find(name);
    return file ? file->number : hash(name) | 1u << 30;
}

/* Gives the file a name, and takes that from any other. The file is not in the table meanwhile. */
static int set_name(struct file *file, const char *name)
{
    if (!store_leaf(name, "") && !store_leaf(name, "bin") && !store_leaf(name, "tmp") &&
        !store_leaf(name, "dev/shm"))
        return -ENOENT;
    size_t size = strlen(name) + 1;
    if (!files_may_take(size))
        return -ENOSPC;
    char *copy = heap_alloc(size);
    if (!copy)
        return -ENOMEM;
    struct file *replaced = store_find(name);
    if (replaced)
        store_unlink(replaced);
    heap_free(file->name);
    file->name = memcpy(copy, name, size);
    file->changed = timer_now();
    return 0;
}

int store_rename(struct file *file, const char *name)
{
    *place_of(file->name) = file->chain;
    int error = set_name(file, name);
    enter(file);
    return error;
}

static void count_one_less(void)
{
    if (--file_count > 0)
        return;
    heap_free(buckets);
    buckets = NULL;
    bucket_count = 0;
}

int store_create(const char *name, struct file **created)
{
    static uint32_t last_number;
    struct file *file = heap_alloc(sizeof *file);
    if (!file)
        return -ENOMEM;
    *file = (struct file){.contents = object_create_file(name),
                          .number = ++last_number,
                          .references = 1,
                          .record_locks = LIST_INIT(file->record_locks)};
    file_count++;
    int error = file->contents && make_room() ? set_name(file, name) : -ENOMEM;
    if (error) {
        count_one_less();
        file_put(file);
        return error;
    }
    file->contents->owner = file;
    file->accessed = file->modified = file->changed;
    list_push_back(&named_files, &file->link);
    enter(file);
    *created = file;
    return 0;
}

void store_unlink(struct file *file)
{
    *place_of(file->name) = file->chain;
    list_remove(&file->link);
    count_one_less();
    file->changed = timer_now();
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
    if (file->contents) {
        file->contents->owner = NULL;
        object_put(file->contents);
    }
    heap_free(file->name);
    heap_free(file);
}

void file_note_modified(struct file *file)
{
    file->modified = file->changed = timer_now();
    file->contents->written = false;
}

void file_update_times(struct file *file)
{
    if (file->contents->written)
        file_note_modified(file);
}
