#include "kernel/files/path.h"

#include "kernel/files/device_file.h"
#include "kernel/files/directory.h"
#include "kernel/files/file.h"
#include "kernel/process/missing.h"
#include "kernel/process/user.h"
#include "kernel/procfs/procfs.h"
#include "lib/format.h"
#include "lib/linux.h"
#include "lib/string.h"

/* A boot module may hold a file called just tmp, say. That hides the directory from "tmp" alone. */
static void identify(struct node *node, bool wants_directory)
{
    bool is_directory = directory_is_fixed(node->name);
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
