/* A serial line is slow, so the screen remembers what it shows and sends only the differences. */
#include "user/vmtop/vmtop.h"

struct cell {
    char c;
    uint8_t style;
};

/* xterm's numbers for grey, and for the nearest to Okabe and Ito's colour-blind-safe set. */
static const uint8_t palette[OWNER_COLOUR + OWNER_COLOURS] = {
    [GREY] = 245, [OWNER_COLOUR] = 214, 74, 36, 175, 185, 32, 166,
};

static struct cell shown[ROWS][COLUMNS];
static int row, column;                   /* where the next character belongs */
static int terminal_row, terminal_column; /* where the terminal would put it */
static uint8_t terminal_style;

void screen_clear(void)
{
    printf("\033[0m\033[H\033[2J");
    terminal_row = terminal_column = terminal_style = 0;
    for (int r = 0; r < ROWS; r++)
        for (int c = 0; c < COLUMNS; c++)
            shown[r][c] = (struct cell){' ', PLAIN};
}

void screen_open(void)
{
    printf("\033[?1049h\033[?25l"); /* the alternate screen, with no cursor */
    screen_clear();
}

void screen_close(void)
{
    screen_clear(); /* for a terminal that has only one screen */
    printf("\033[?25h\033[?1049l");
    flush();
}

void screen_home(void)
{
    row = column = 0;
}

static void send(struct cell cell)
{
    if (row != terminal_row || column != terminal_column)
        printf("\033[%d;%dH", row + 1, column + 1);
    if (cell.style != terminal_style) {
        printf("\033[0%s%s", cell.style & BOLD ? ";1" : "", cell.style & REVERSE ? ";7" : "");
        if (cell.style & COLOUR_MASK)
            printf(";38;5;%u", palette[cell.style & COLOUR_MASK]);
        printf("m");
    }
    printf("%c", cell.c);
    terminal_row = row;
    terminal_column = column + 1;
    terminal_style = cell.style;
}

void screen_put(uint8_t style, char c)
{
    if (row >= ROWS || column >= COLUMNS)
        return;
    struct cell cell = {c >= ' ' && c <= '~' ? c : '?', style}, *old = &shown[row][column];
    if (cell.c != old->c || cell.style != old->style)
        send(cell);
    *old = cell;
    column++;
}

static void put_styled(char c, void *style)
{
    screen_put(*(uint8_t *)style, c);
}

void screen_print(uint8_t style, const char *text, ...)
{
    va_list args;
    va_start(args, text);
    format_to(put_styled, &style, text, args);
    va_end(args);
}

void screen_pad(int to)
{
    for (int blanks = to - column; blanks > 0; blanks--)
        screen_put(PLAIN, ' ');
}

void screen_end_line(void)
{
    screen_pad(COLUMNS);
    row++;
    column = 0;
}
