#include "kernel/procfs/text.h"

#include "lib/format.h"
#include "lib/string.h"
#include "mm/support/heap.h"

static void put(char c, void *context)
{
    struct text *text = context;
    if (text->bytes && text->size == text->room) {
        char *larger = heap_alloc(text->room *= 2);
        if (larger)
            memcpy(larger, text->bytes, text->size);
        heap_free(text->bytes);
        text->bytes = larger;
    }
    if (text->bytes)
        text->bytes[text->size++] = c;
}

void text_add(struct text *text, const char *pattern, ...)
{
    va_list args;
    va_start(args, pattern);
    format_to(put, text, pattern, args);
    va_end(args);
}

void text_add_size(struct text *text, const char *label, uint32_t pages)
{
    text_add(text, "%s:%*u kB\n", label, 23 - (int)strlen(label), pages * (PAGE_SIZE / KIB));
}
