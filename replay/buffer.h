/* Memory that grows at its end. A buffer of zeros is empty. */
#pragma once

#include "lib/format.h"
#include "replay/word.h"

struct buffer {
    void *data;
    size_t size, room;
};

/* Adds `size` bytes, of any content, and returns where they are. The data may move. */
void *buffer_extend(struct buffer *buffer, size_t size);
/* Sets the size, and returns the data. */
void *buffer_resize(struct buffer *buffer, size_t size);
/* The same, with every byte set. */
void *buffer_fill(struct buffer *buffer, size_t size, uint8_t byte);
void buffer_free(struct buffer *buffer);

void buffer_add(struct buffer *buffer, struct word word);
/* For text: adds to it, and gives all of it as a C string. */
void buffer_print(struct buffer *buffer, const char *text, ...) PRINTF_LIKE(2, 3);
char *buffer_text(struct buffer *buffer);
