#include "lib/format.h"

#include "lib/string.h"

/* Where the output goes, and what stood between the % and the letter. */
struct conversion {
    void (*put)(char c, void *context);
    void *context;
    bool left, zeros;
    int width, precision, longs;
};

static void put_repeated(const struct conversion *how, char c, int count)
{
    while (count-- > 0)
        how->put(c, how->context);
}

static void put_field(const struct conversion *how, bool minus, const char *text, int length)
{
    int padding = how->width - length - minus;
    if (!how->left && !how->zeros)
        put_repeated(how, ' ', padding);
    put_repeated(how, '-', minus);
    if (!how->left && how->zeros)
        put_repeated(how, '0', padding);
    for (int i = 0; i < length; i++)
        how->put(text[i], how->context);
    if (how->left)
        put_repeated(how, ' ', padding);
}

static void put_number(const struct conversion *how, bool minus, uint64_t value, unsigned base)
{
    char digits[20];
    int first = sizeof digits;
    do {
        digits[--first] = "0123456789abcdef"[value % base];
        value /= base;
    } while (value);
    put_field(how, minus, digits + first, (int)sizeof digits - first);
}

static void put_string(const struct conversion *how, const char *text)
{
    int length = 0;
    while (length != how->precision && text[length])
        length++;
    put_field(how, false, text, length);
}

static void put_argument(const struct conversion *how, char letter, va_list *args)
{
    if (letter == 'd' || letter == 'i') {
        int64_t value = how->longs == 2   ? va_arg(*args, long long)
                        : how->longs == 1 ? va_arg(*args, long)
                                          : va_arg(*args, int);
        put_number(how, value < 0, value < 0 ? -(uint64_t)value : (uint64_t)value, 10);
    } else if (letter == 'u' || letter == 'x') {
        uint64_t value = how->longs == 2   ? va_arg(*args, unsigned long long)
                         : how->longs == 1 ? va_arg(*args, unsigned long)
                                           : va_arg(*args, unsigned);
        put_number(how, false, value, letter == 'x' ? 16 : 10);
    } else if (letter == 'p') {
        put_string(&(struct conversion){how->put, how->context, .precision = -1}, "0x");
        put_number(how, false, (uintptr_t)va_arg(*args, void *), 16);
    } else if (letter == 's') {
        put_string(how, va_arg(*args, const char *));
    } else if (letter == 'c') {
        char c = (char)va_arg(*args, int);
        put_field(how, false, &c, 1);
    } else {
        how->put(letter, how->context);
    }
}

static int read_count(const char **text, va_list *args)
{
    if (**text == '*') {
        ++*text;
        return va_arg(*args, int);
    }
    int count = 0;
    for (; **text >= '0' && **text <= '9'; ++*text)
        count = count * 10 + (**text - '0');
    return count;
}

void format_to(void (*put)(char c, void *context), void *context, const char *text, va_list args)
{
    va_list rest;
    va_copy(rest, args);
    while (*text) {
        if (*text++ != '%') {
            put(text[-1], context);
            continue;
        }
        struct conversion how = {put, context, .precision = -1};
        for (; *text == '-' || *text == '0'; text++)
            *(*text == '-' ? &how.left : &how.zeros) = true;
        how.width = read_count(&text, &rest);
        if (*text == '.') {
            text++;
            how.precision = read_count(&text, &rest);
        }
        for (; *text == 'l' || *text == 'z'; text++)
            how.longs++;
        if (*text)
            put_argument(&how, *text++, &rest);
    }
    va_end(rest);
}

struct buffer {
    char *next, *last;
};

static void put_in_buffer(char c, void *context)
{
    struct buffer *buffer = context;
    if (buffer->next < buffer->last)
        *buffer->next++ = c;
}

size_t vformat(char *buffer, size_t size, const char *text, va_list args)
{
    if (size == 0)
        return 0;
    struct buffer out = {buffer, buffer + size - 1};
    format_to(put_in_buffer, &out, text, args);
    *out.next = '\0';
    return (size_t)(out.next - buffer);
}

size_t format(char *buffer, size_t size, const char *text, ...)
{
    va_list args;
    va_start(args, text);
    size_t length = vformat(buffer, size, text, args);
    va_end(args);
    return length;
}

void format_append(char *buffer, size_t size, const char *text, ...)
{
    size_t length = strlen(buffer);
    va_list args;
    va_start(args, text);
    vformat(buffer + length, size - length, text, args);
    va_end(args);
}
