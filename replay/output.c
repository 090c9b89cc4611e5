#include "replay/output.h"

#include "lib/string.h"
#include "replay/platform.h"
#include "replay/word.h"

#define MESSAGE_ROOM 1024

bool cells_wanted, progress_wanted;
static bool progress_visible;

static char pending[4096];
static size_t pending_size;

static void write_error(const char *text)
{
    platform_write(STREAM_ERRORS, text, strlen(text));
}

void progress_show(const char *text, ...)
{
    if (!progress_wanted)
        return;
    char line[80] = "\r";
    va_list args;
    va_start(args, text);
    vformat(line + 1, sizeof line - 1, text, args);
    va_end(args);
    write_error(line);
    write_error("\033[K");
    progress_visible = true;
}

void progress_clear(void)
{
    if (progress_visible)
        write_error("\r\033[K");
    progress_visible = false;
}

void print_flush(void)
{
    progress_clear();
    platform_write(STREAM_OUT, pending, pending_size);
    pending_size = 0;
}

/* Output leaves in whole lines where it can, so that progress does not overwrite half of one. */
static void put(char c, void *unused)
{
    pending[pending_size++] = c;
    if (pending_size == sizeof pending || (c == '\n' && pending_size > sizeof pending / 2))
        print_flush();
}

void print(const char *text, ...)
{
    va_list args;
    va_start(args, text);
    format_to(put, NULL, text, args);
    va_end(args);
}

void print_cell(int width, const char *text, ...)
{
    char cell[160];
    va_list args;
    va_start(args, text);
    vformat(cell, sizeof cell, text, args);
    va_end(args);
    if (cells_wanted)
        print("\t%s", cell);
    else
        print(width < 0 ? "%-*s" : "%*s", width < 0 ? -width : width, cell);
}

void print_wrapped(const char *text, uint32_t width, uint32_t indent)
{
    uint32_t column = 0;
    while (*text) {
        const char *end = strchr(text, ' ');
        struct word word = {text, end ? (size_t)(end - text) : strlen(text)};
        if (!cells_wanted && column > 0 && column + 1 + word_width(word) > width) {
            print("\n%*s", (int)indent, "");
            column = indent;
        } else if (column > 0) {
            print(" ");
            column++;
        }
        print("%.*s", (int)word.length, word.text);
        column += word_width(word);
        text += word.length + (end != NULL);
    }
    print("\n");
}

const char *ratio_text(uint64_t top, uint32_t bottom, int places)
{
    static char text[48];
    uint64_t scale = 1;
    for (int i = 0; i < places; i++)
        scale *= 10;
    uint64_t whole = top / bottom;
    uint64_t part = (top % bottom * scale + bottom / 2) / bottom;
    whole += part / scale;
    part %= scale;
    for (; places > 1 && part % 10 == 0; places--)
        part /= 10;
    format(text, sizeof text, "%llu.%0*llu", (unsigned long long)whole, places,
           (unsigned long long)part);
    return text;
}

static void complain(const char *text, va_list args)
{
    char line[MESSAGE_ROOM];
    size_t length = format(line, sizeof line, "%s: ", platform_program_name);
    length += vformat(line + length, sizeof line - length, text, args);
    line[length++] = '\n';
    print_flush();
    platform_write(STREAM_ERRORS, line, length);
}

void note(const char *text, ...)
{
    va_list args;
    va_start(args, text);
    complain(text, args);
    va_end(args);
}

void refuse(const char *text, ...)
{
    va_list args;
    va_start(args, text);
    complain(text, args);
    va_end(args);
    platform_exit(STATUS_REFUSED);
}
