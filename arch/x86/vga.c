#include "arch/x86/vga.h"

#include "arch/x86/cpu.h"
#include "lib/string.h"

#define SCREEN        ((uint16_t *)direct_pointer(0xb8000))
#define COLUMNS       80
#define CELLS         (25 * COLUMNS)
#define GREY_ON_BLACK 0x0700
#define CONTROLLER    0x3d4
#define CURSOR_HIGH   0x0e
#define CURSOR_LOW    0x0f
#define ESCAPE        0x1b

static unsigned cursor;
static bool in_escape;
static unsigned escape_number;

static void blank(unsigned from, unsigned to)
{
    while (from < to)
        SCREEN[from++] = GREY_ON_BLACK | ' ';
}

void vga_clear(void)
{
    blank(0, CELLS);
    cursor = 0;
}

static void continue_escape(char c)
{
    unsigned column = cursor % COLUMNS, count = MAX(escape_number, 1);
    in_escape = c == '[' || c < '@';
    if (c >= '0' && c <= '9')
        escape_number = escape_number * 10 + (unsigned)(c - '0');
    else if (c == 'C')
        cursor += MIN(count, COLUMNS - 1 - column);
    else if (c == 'D')
        cursor -= MIN(count, column);
    else if (c == 'H')
        cursor = 0;
    else if (c == 'J')
        blank(cursor, CELLS);
    else if (c == 'K')
        blank(cursor, cursor - column + COLUMNS);
}

void vga_put(char c)
{
    if (in_escape) {
        continue_escape(c);
    } else if (c == ESCAPE) {
        in_escape = true;
        escape_number = 0;
    } else if (c == '\r') {
        cursor -= cursor % COLUMNS;
    } else if (c == '\n') {
        cursor += COLUMNS;
    } else if (c == '\b') {
        cursor -= cursor % COLUMNS != 0;
    } else if (c >= ' ') {
        SCREEN[cursor++] = GREY_ON_BLACK | (uint8_t)c;
    }

    if (cursor >= CELLS) {
        memmove(SCREEN, SCREEN + COLUMNS, (CELLS - COLUMNS) * sizeof *SCREEN);
        blank(CELLS - COLUMNS, CELLS);
        cursor -= COLUMNS;
    }
    out16(CONTROLLER, (uint16_t)((cursor & 0xff00) | CURSOR_HIGH));
    out16(CONTROLLER, (uint16_t)(cursor << 8 | CURSOR_LOW));
}
