/* Each cell of the screen is 16 bits of memory: a character, its colour and its background's. */
#include "arch/x86/vga.h"

#include "arch/x86/cpu.h"
#include "lib/string.h"

#define SCREEN  ((uint16_t *)direct_pointer(0xb8000))
#define ROWS    25
#define COLUMNS 80
#define CELLS   (ROWS * COLUMNS)
#define TAB     8
#define ESCAPE  0x1b

#define CURSOR_PORT    0x3d4
#define CURSOR_HIGH    0x0e
#define CURSOR_LOW     0x0f
#define STATUS_PORT    0x3da /* reading it makes the attribute port expect a register's number */
#define ATTRIBUTE_PORT 0x3c0
#define ATTRIBUTE_MODE 0x30
#define NO_BLINKING    0x04 /* so a background, too, may be bright */

enum colour {
    BLUE = 1,
    GREEN = 2,
    RED = 4,
    GREY = RED | GREEN | BLUE,
    BRIGHT = 8,
};

static const struct style {
    unsigned colour;
    bool bold, reverse;
} plain_style = {GREY};

static struct style style;
static unsigned row, column; /* column is COLUMNS while a full line waits for one more character */
static bool cursor_hidden;

/* An escape sequence is "ESC [", numbers with semicolons between them, and a letter. */
static struct escape {
    bool open;
    unsigned numbers[8], last;
} escape;

static void blank(unsigned from, unsigned to)
{
    while (from < to)
        SCREEN[from++] = GREY << 8 | ' ';
}

void vga_init(void)
{
    in8(STATUS_PORT);
    out8(ATTRIBUTE_PORT, ATTRIBUTE_MODE);
    out8(ATTRIBUTE_PORT, NO_BLINKING);
    style = plain_style;
    blank(0, CELLS);
}

/* Of xterm's 256 colours, those from 16 to 231 mix six levels each of red, green and blue. */
static unsigned colour_like(unsigned xterm)
{
    if (xterm < 16 || xterm > 231)
        return GREY;
    unsigned red = (xterm - 16) / 36, green = (xterm - 16) / 6 % 6, blue = (xterm - 16) % 6;
    unsigned colour = (red >= 3 ? RED : 0) | (green >= 3 ? GREEN : 0) | (blue >= 3 ? BLUE : 0);
    bool too_dark_to_read = colour <= BLUE;
    return red + green + blue >= 9 || too_dark_to_read ? BRIGHT | colour : colour;
}

static void set_style(void)
{
    for (unsigned i = 0; i <= escape.last; i++) {
        unsigned number = escape.numbers[i];
        if (number == 0)
            style = plain_style;
        style.bold |= number == 1;
        style.reverse |= number == 7;
        if (number == 38 && i + 2 <= escape.last) { /* 38;5;COLOUR */
            i += 2;
            style.colour = colour_like(escape.numbers[i]);
        }
    }
}

static void obey_escape(char letter)
{
    unsigned first = escape.numbers[0], count = MAX(first, 1);
    unsigned here = row * COLUMNS + column;
    if (letter == 'm') {
        set_style();
    } else if (letter == 'C') {
        column = MIN(column + MIN(count, COLUMNS), COLUMNS - 1);
    } else if (letter == 'D') {
        column -= MIN(count, column);
    } else if (letter == 'H') {
        row = MIN(count, ROWS) - 1;
        column = MIN(MAX(escape.numbers[1], 1), COLUMNS) - 1;
    } else if (letter == 'J') {
        blank(first == 2 ? 0 : here, CELLS);
    } else if (letter == 'K') {
        blank(here, (row + 1) * COLUMNS);
    } else if ((letter == 'l' || letter == 'h') && first == 25) {
        cursor_hidden = letter == 'l';
    }
}

static void continue_escape(char c)
{
    if (c >= '0' && c <= '9') {
        escape.numbers[escape.last] = escape.numbers[escape.last] * 10 + (unsigned)(c - '0');
    } else if (c == ';' && escape.last + 1 < COUNT_OF(escape.numbers)) {
        escape.last++;
    } else if (c >= '@' && c != '[') {
        obey_escape(c);
        escape.open = false;
    }
}

static void next_row(void)
{
    if (row < ROWS - 1) {
        row++;
        return;
    }
    memmove(SCREEN, SCREEN + COLUMNS, (CELLS - COLUMNS) * sizeof *SCREEN);
    blank(CELLS - COLUMNS, CELLS);
}

static void draw(char c)
{
    if (column == COLUMNS) {
        column = 0;
        next_row();
    }
    unsigned colour = style.bold ? BRIGHT | style.colour : style.colour;
    SCREEN[row * COLUMNS + column++] = (uint16_t)(colour << (style.reverse ? 12 : 8) | (uint8_t)c);
}

static void place_cursor(void)
{
    unsigned cell = cursor_hidden ? CELLS : row * COLUMNS + MIN(column, COLUMNS - 1);
    out16(CURSOR_PORT, (uint16_t)((cell & 0xff00) | CURSOR_HIGH));
    out16(CURSOR_PORT, (uint16_t)(cell << 8 | CURSOR_LOW));
}

void vga_put(char c)
{
    if (escape.open)
        continue_escape(c);
    else if (c == ESCAPE)
        escape = (struct escape){.open = true};
    else if (c == '\r')
        column = 0;
    else if (c == '\n')
        next_row();
    else if (c == '\b')
        column -= column > 0;
    else if (c == '\t')
        column = MIN(ROUND_UP(column + 1, TAB), COLUMNS - 1);
    else if (c >= ' ')
        draw(c);
    place_cursor();
}
