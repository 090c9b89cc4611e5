/* The file store is flat: a folder is only a prefix that some names share. */
#include "user/lib/inspect.h"

static bool is_within(const char *name, const char *folder)
{
    size_t length = strlen(folder);
    return strncmp(name, folder, length) == 0 && (!name[length] || name[length] == '/');
}

/* Drops a leading / or ./ and a trailing /, as names in the store have none. */
static char *store_name(char *path)
{
    while (path[0] == '/' || (path[0] == '.' && (path[1] == '/' || !path[1])))
        path++;
    for (size_t length = strlen(path); length && path[length - 1] == '/'; length--)
        path[length - 1] = '\0';
    return path;
}

/* With no name, the built-in programs take one line, so that the user's own files stand out. */
static bool list(const char *name)
{
    uint32_t matches = 0;
    struct file_info file;
    if (!*name)
        printf("%10s  bin/\n", "");
    for (uint32_t index = 0; read_file_entry(index, &file); index++) {
        if (*name ? is_within(file.name, name) : !is_within(file.name, "bin")) {
            printf("%10u  %s\n", file.size, file.name);
            matches++;
        }
    }
    return matches || !*name || strcmp(name, "tmp") == 0;
}

int main(int argc, char **argv)
{
    offer_help(argv, "ls [NAME]...\nLists files and their sizes in bytes. Programs are in /bin.");
    int status = 0;
    if (argc == 1)
        list("");
    for (int i = 1; i < argc; i++) {
        if (!list(store_name(argv[i]))) {
            warn("%s: %s", argv[i], error_text(-ENOENT));
            status = 1;
        }
    }
    return status;
}
