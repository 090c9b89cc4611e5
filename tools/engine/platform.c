/* replay/platform.h and panic(), on the host's C library. */
#include "replay/platform.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/panic.h"
#include "replay/output.h"

#define STATUS_PANIC 125 /* as after a panic of the kernel */

const char platform_program_name[] = "pagelab";

/* A refusal leaves its memory to the system, which a leak check at exit would report. */
void platform_exit(int status)
{
    _exit(status);
}

void platform_write(enum stream stream, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t wrote = write((int)stream, (const char *)bytes + done, size - done);
        if (wrote >= 0) {
            done += (size_t)wrote;
        } else if (stream == STREAM_ERRORS) {
            return;
        } else if (errno != EINTR) {
            char line[160];
            size_t length = format(line, sizeof line, "%s: cannot write the output: %s\n",
                                   platform_program_name, strerror(errno));
            platform_exit(write(STDERR_FILENO, line, length) < 0 ? STATUS_PANIC : STATUS_REFUSED);
        }
    }
}

int platform_open(const char *path)
{
    int file = strcmp(path, "-") == 0 ? STDIN_FILENO : open(path, O_RDONLY);
    if (file < 0)
        refuse("%s: %s", path, strerror(errno));
    return file;
}

size_t platform_read(int file, void *bytes, size_t size)
{
    for (;;) {
        ssize_t got = read(file, bytes, size);
        if (got >= 0)
            return (size_t)got;
        if (errno != EINTR)
            refuse("cannot read the references: %s", strerror(errno));
    }
}

void *platform_resize(void *memory, size_t old_size, size_t size)
{
    if (size)
        return realloc(memory, size);
    free(memory);
    return NULL;
}

void panic(const char *text, ...)
{
    char message[512];
    va_list args;
    va_start(args, text);
    vformat(message, sizeof message, text, args);
    va_end(args);
    note("panic: %s", message);
    platform_exit(STATUS_PANIC);
}
