#include "kernel/files/device_file.h"

#include "kernel/process/sched.h"
#include "kernel/process/user.h"
#include "lib/linux.h"
#include "lib/random.h"
#include "lib/string.h"

static int read_nothing(struct stream *stream, vaddr_t to, size_t size)
{
    return 0;
}

static int read_zeros(struct stream *stream, vaddr_t to, size_t size)
{
    return clear_user(to, size) ? -EFAULT : (int)size;
}

/* The bytes follow from the option `seed`, so that a run repeats. */
static int read_random(struct stream *stream, vaddr_t to, size_t size)
{
    static uint32_t words_given;
    for (size_t done = 0; done < size && sched_checkpoint(); done += sizeof(uint32_t)) {
        uint32_t state = vm_settings.seed;
        state = random_next(&state) + words_given++;
        uint32_t word = random_next(&state);
        if (copy_to_user(to + done, &word, MIN(sizeof word, size - done)))
            return done ? (int)done : -EFAULT;
    }
    return (int)size;
}

static int discard(struct stream *stream, vaddr_t from, size_t size)
{
    return (int)size;
}

static const struct stream_kind null_stream = {S_IFCHR, read_nothing, discard};
const struct stream_kind zero_stream = {S_IFCHR, read_zeros, discard};
const struct stream_kind random_stream = {S_IFCHR, read_random, discard};

const struct device_file device_files[] = {
    {"dev/null", &null_stream},
    {"dev/random", &random_stream},
    {"dev/urandom", &random_stream},
    {"dev/zero", &zero_stream},
    {NULL},
};

const struct stream_kind *device_file_find(const char *name)
{
    const struct device_file *device = device_files;
    while (device->name && strcmp(device->name, name))
        device++;
    return device->kind;
}
