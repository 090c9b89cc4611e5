#include "user/lib/user.h"

static bool copy_out(const char *name)
{
    static char buffer[PAGE_SIZE];
    int fd = strcmp(name, "-") == 0 ? STDIN : open(name, O_RDONLY);
    int result = fd;
    while (result >= 0 && (result = read(fd, buffer, sizeof buffer)) > 0) {
        int error = write_all(STDOUT, buffer, (size_t)result);
        if (error)
            fail("cannot write the output: %s", error_text(error));
    }
    if (result < 0)
        warn("%s: %s", name, error_text(result));
    if (fd > STDIN)
        close(fd);
    return result == 0;
}

int main(int argc, char **argv)
{
    offer_help(argv, "cat [FILE]...\nCopies the files, or standard input, to standard output.");
    bool ok = argc > 1 || copy_out("-");
    for (int i = 1; i < argc; i++)
        ok &= copy_out(argv[i]);
    return !ok;
}
