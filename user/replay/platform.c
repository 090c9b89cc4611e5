/* replay/platform.h, on the guest's system calls. */
#include "replay/platform.h"

#include "replay/output.h"
#include "user/lib/user.h"

const char platform_program_name[] = "replay";

void platform_exit(int status)
{
    exit(status);
}

void platform_write(enum stream stream, const void *bytes, size_t size)
{
    int error = write_all(stream, bytes, size);
    if (error && stream == STREAM_OUT)
        fail("cannot write the output: %s", error_text(error));
}

int platform_open(const char *path)
{
    int file = strcmp(path, "-") == 0 ? STDIN : open(path, O_RDONLY);
    if (file < 0)
        refuse("%s: %s", path, error_text(file));
    return file;
}

size_t platform_read(int file, void *bytes, size_t size)
{
    int got = read(file, bytes, size);
    if (got < 0)
        refuse("cannot read the references: %s", error_text(got));
    return (size_t)got;
}

/* There are few buffers, and they double, so each can be a mapping of its own. */
void *platform_resize(void *memory, size_t old_size, size_t size)
{
    if (size && DIV_ROUND_UP(size, PAGE_SIZE) == DIV_ROUND_UP(old_size, PAGE_SIZE))
        return memory;
    void *moved = NULL;
    if (size) {
        moved = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (mmap_error(moved))
            return NULL;
        memcpy(moved, memory, MIN(old_size, size));
    }
    if (memory)
        munmap(memory, old_size);
    return moved;
}
