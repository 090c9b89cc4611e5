#include "user/lib/user.h"

#define EXIT_CANNOT_RUN 126
#define EXIT_NOT_FOUND  127

void exec_command(char **argv)
{
    int error = -ENOENT;
    char path[sizeof "/bin/" + sizeof((struct file_info){0}.name)];
    if (argv[0][0] && !strchr(argv[0], '/')) {
        format(path, sizeof path, "/bin/%s", argv[0]);
        error = execv(path, argv);
    }
    if (error == -ENOENT)
        error = execv(argv[0], argv);
    warn("%s: %s", argv[0], error == -ENOENT ? "no such command" : error_text(error));
    exit(error == -ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN);
}
