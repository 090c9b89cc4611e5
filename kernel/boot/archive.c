#include "kernel/boot/archive.h"

#include "lib/format.h"
#include "lib/string.h"

#define BLOCK_SIZE 512

/* Numbers are octal text. Names that fill their field have no NUL. */
struct header {
    char name[100], mode[8], user[8], group[8], size[12], time[12], checksum[8];
    char type, link[100], magic[6], version[2], owners[64], device[16], prefix[155], padding[12];
};

static uint64_t octal(const char *field, size_t width)
{
    uint64_t value = 0;
    size_t i = 0;
    while (i < width && field[i] == ' ')
        i++;
    for (; i < width && field[i] >= '0' && field[i] <= '7'; i++)
        value = value * 8 + (uint64_t)(field[i] - '0');
    return value;
}

/* The sum of the header's bytes, with the checksum's own taken as spaces. */
static bool checksum_is_right(const struct header *header)
{
    const uint8_t *bytes = (const uint8_t *)header;
    uint32_t sum = 0;
    for (size_t i = 0; i < BLOCK_SIZE; i++)
        sum += i - offsetof(struct header, checksum) < sizeof header->checksum ? ' ' : bytes[i];
    return sum == octal(header->checksum, sizeof header->checksum);
}

static bool stop(struct archive *archive, const char *problem)
{
    archive->problem = problem;
    return false;
}

bool archive_next(struct archive *archive, struct archive_member *member)
{
    for (;;) {
        if (archive->left < BLOCK_SIZE)
            return stop(archive, "it is truncated, or is not a tar archive");
        const struct header *header = (const struct header *)archive->next;
        if (!header->name[0])
            return false;
        if (memcmp(header->magic, "ustar", 5) != 0 || !checksum_is_right(header))
            return stop(archive, "it is damaged, or is not a tar archive");
        uint64_t size = octal(header->size, sizeof header->size);
        uint64_t span = BLOCK_SIZE + ROUND_UP(size, BLOCK_SIZE);
        if (span > archive->left)
            return stop(archive, "it is truncated");
        archive->next += span;
        archive->left -= span;

        if (header->type == '0' || header->type == '\0') {
            format(member->name, sizeof member->name, "%.155s%s%.100s", header->prefix,
                   header->prefix[0] ? "/" : "", header->name);
            member->data = header + 1;
            member->size = (uint32_t)size;
            return true;
        }
    }
}
