#include "kernel/paths/path.h"

#include "kernel/files/device_file.h"
#include "kernel/process/missing.h"
#include "kernel/process/user.h"
#include "kernel/procfs/procfs.h"
#include "lib/format.h"
#include "lib/linux.h"
#include "lib/string.h"

#define FIRST_FILE_PLACE 32 /* in a listing: the entries that are always there come before it */

static const char *const fixed[] = {"", "bin", "dev", "dev/shm", "proc", "tmp"};

static bool is_fixed(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(fixed); i++)
        if (!strcmp(name, fixed[i]))
            return true;
    return false;
}

/* A boot module may hold a file called just tmp, say. That hides the directory from "tmp" alone. */
static void identify(struct node *node, bool wants_directory)
{
    bool is_directory = is_fixed(node->name);
    node->is_link = false;
    node->file = is_directory && wants_directory ? NULL : store_find(node->name);
    node->kind = node->file     ? &file_stream
                 : is_directory ? &directory_stream
                                : device_file_find(node->name);
    if (!node->kind)
        procfs_identify(node);
}

/* Moves to a directory's entry, whose name is the first `length` bytes of `part`. */
static int step(struct node *node, const char *part, size_t length)
{
    size_t end = strlen(node->name);
    if (length == 2 && !strncmp(part, "..", 2)) {
        while (end > 0 && node->name[--end] != '/') {
            /* Back to the last slash. */
        }
        node->name[end] = '\0';
    } else if (length > 1 || part[0] != '.') {
        if (end + 1 + length >= PATH_SIZE + !end)
            return -ENAMETOOLONG;
        format_append(node->name, PATH_SIZE, "%s%.*s", end ? "/" : "", (int)length, part);
    }
    identify(node, part[length] == '/');
    if (part[length] != '/' || node->kind == &directory_stream)
        return 0;
    return node->kind ? -ENOTDIR : -ENOENT;
}

int path_look_up(int directory, const char *path, struct node *node)
{
    *node = (struct node){.kind = &directory_stream};
    if (path[0] != '/' && directory != AT_FDCWD) {
        const struct stream *start = descriptor_stream(directory);
        if (!start || start->kind != &directory_stream)
            return start ? -ENOTDIR : -EBADF;
        format(node->name, PATH_SIZE, "%s", start->name);
    }
    int error = *path ? 0 : -ENOENT;
    for (const char *part = path; *part && !error;) {
        const char *slash = strchr(part, '/');
        size_t length = slash ? (size_t)(slash - part) : strlen(part);
        if (length)
            error = step(node, part, length);
        part += length + (slash != NULL);
    }
    if (!node->kind && procfs_lacks(node->name))
        missing(0, "opening %s: PageLab has no such file in /proc", path);
    return error;
}

int path_from_user(int directory, vaddr_t path, struct node *node)
{
    char text[PATH_SIZE];
    int length = string_from_user(text, path, sizeof text);
    return length < 0 ? length : path_look_up(directory, text, node);
}

int path_find(int directory, vaddr_t path, struct node *node)
{
    int error = path_from_user(directory, path, node);
    return error || node->kind ? error : -ENOENT;
}

static void offer_if_inside(struct listing *listing, uint32_t place, const char *name,
                            uint32_t type)
{
    const char *leaf = store_leaf(name, listing->directory);
    if (leaf)
        directory_offer(listing, place, leaf, type);
}

void path_list(struct listing *listing)
{
    uint32_t place = 0;
    directory_offer(listing, place++, ".", S_IFDIR);
    directory_offer(listing, place++, "..", S_IFDIR);
    for (size_t i = 0; i < COUNT_OF(fixed); i++)
        offer_if_inside(listing, place++, fixed[i], S_IFDIR);
    for (const struct device_file *device = device_files; device->name; device++)
        offer_if_inside(listing, place++, device->name, S_IFCHR);
    procfs_list(listing, listing->directory, FIRST_FILE_PLACE);
    list_for_each(file, &named_files, struct file, link)
        if (FIRST_FILE_PLACE + file->number >= listing->next_place && !listing->is_full)
            offer_if_inside(listing, FIRST_FILE_PLACE + file->number, file->name, S_IFREG);
}
