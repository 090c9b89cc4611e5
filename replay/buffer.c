#include "replay/buffer.h"

#include "lib/string.h"
#include "replay/output.h"
#include "replay/platform.h"

#define LEAST_ROOM 64

void *buffer_resize(struct buffer *buffer, size_t size)
{
    if (size > buffer->room || !buffer->data) {
        size_t room = MAX(size, MAX(LEAST_ROOM, 2 * buffer->room));
        buffer->data = platform_resize(buffer->data, buffer->room, room);
        if (!buffer->data)
            refuse("out of memory: %zu more bytes were needed", room);
        buffer->room = room;
    }
    buffer->size = size;
    return buffer->data;
}

void *buffer_fill(struct buffer *buffer, size_t size, uint8_t byte)
{
    return memset(buffer_resize(buffer, size), byte, size);
}

void *buffer_extend(struct buffer *buffer, size_t size)
{
    size_t before = buffer->size;
    return (char *)buffer_resize(buffer, before + size) + before;
}

void buffer_free(struct buffer *buffer)
{
    if (buffer->data)
        platform_resize(buffer->data, buffer->room, 0);
    *buffer = (struct buffer){0};
}

void buffer_add(struct buffer *buffer, struct word word)
{
    memcpy(buffer_extend(buffer, word.length), word.text, word.length);
}

static void put(char c, void *buffer)
{
    *(char *)buffer_extend(buffer, 1) = c;
}

void buffer_print(struct buffer *buffer, const char *text, ...)
{
    va_list args;
    va_start(args, text);
    format_to(put, buffer, text, args);
    va_end(args);
}

char *buffer_text(struct buffer *buffer)
{
    put('\0', buffer);
    buffer->size--;
    return buffer->data;
}
