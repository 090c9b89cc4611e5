/* Line editing and history. A line too long for the screen scrolls sideways. */
#include "user/lib/terminal.h"
#include "user/sh/shell.h"

#define COLUMNS   80 /* a serial line cannot tell the terminal's width */
#define BACKSPACE 0x7f

struct editor {
    const char *prompt;
    char *line;
    size_t length, cursor;
    size_t first_shown;
    size_t recalled;       /* where in the history this line came from */
    char draft[LINE_SIZE]; /* the new line, while an old one is shown */
};

/* Earlier lines end to end, the oldest first, each with its zero byte. */
static char history[2 * LINE_SIZE];
static size_t history_size;

static size_t entry_before(size_t entry)
{
    for (entry--; entry > 0 && history[entry - 1];)
        entry--;
    return entry;
}

static size_t entry_after(size_t entry)
{
    return entry + strlen(history + entry) + 1;
}

static void remember(const char *line)
{
    if (!*line || (history_size && strcmp(line, history + entry_before(history_size)) == 0))
        return;
    size_t size = strlen(line) + 1;
    while (history_size + size > sizeof history) {
        size_t oldest = entry_after(0);
        history_size -= oldest;
        memmove(history, history + oldest, history_size);
    }
    memcpy(history + history_size, line, size);
    history_size += size;
}

static void recall(struct editor *e, size_t entry)
{
    if (e->recalled == history_size)
        memcpy(e->draft, e->line, e->length + 1);
    e->recalled = entry;
    const char *text = entry == history_size ? e->draft : history + entry;
    e->cursor = e->length = format(e->line, LINE_SIZE, "%s", text);
    e->first_shown = 0;
}

static size_t room(const struct editor *e)
{
    return COLUMNS - 1 - strlen(e->prompt);
}

static void redraw(struct editor *e)
{
    if (e->length <= room(e))
        e->first_shown = 0;
    else if (e->cursor < e->first_shown || e->cursor > e->first_shown + room(e))
        e->first_shown = e->cursor - MIN(e->cursor, room(e) / 2);
    size_t shown = MIN(e->length - e->first_shown, room(e));
    printf("\r%s%.*s\033[K", e->prompt, (int)shown, e->line + e->first_shown);
    for (size_t column = e->first_shown + shown; column > e->cursor; column--)
        printf("\b");
}

static void insert(struct editor *e, char c)
{
    if (e->length == LINE_SIZE - 1) {
        printf("\a");
        return;
    }
    memmove(e->line + e->cursor + 1, e->line + e->cursor, ++e->length - e->cursor);
    e->line[e->cursor++] = c;
    if (e->cursor == e->length && e->cursor <= e->first_shown + room(e))
        printf("%c", c);
    else
        redraw(e);
}

static void erase(struct editor *e, size_t from, size_t to)
{
    memmove(e->line + from, e->line + to, e->length - to + 1);
    e->length -= to - from;
    e->cursor = from;
}

static size_t word_start(const struct editor *e)
{
    size_t start = e->cursor;
    while (start > 0 && e->line[start - 1] == ' ')
        start--;
    while (start > 0 && e->line[start - 1] != ' ')
        start--;
    return start;
}

static void obey(struct editor *e, int key)
{
    size_t left = e->cursor - (e->cursor > 0), right = e->cursor + (e->cursor < e->length);
    switch (key) {
    case KEY_LEFT:
    case CONTROL('B'):
        e->cursor = left;
        break;
    case KEY_RIGHT:
    case CONTROL('F'):
        e->cursor = right;
        break;
    case KEY_HOME:
    case CONTROL('A'):
        e->cursor = 0;
        break;
    case KEY_END:
    case CONTROL('E'):
        e->cursor = e->length;
        break;
    case KEY_UP:
    case CONTROL('P'):
        if (e->recalled > 0)
            recall(e, entry_before(e->recalled));
        break;
    case KEY_DOWN:
    case CONTROL('N'):
        if (e->recalled < history_size)
            recall(e, entry_after(e->recalled));
        break;
    case BACKSPACE:
    case CONTROL('H'):
        erase(e, left, e->cursor);
        break;
    case KEY_DELETE:
    case CONTROL('D'):
        erase(e, e->cursor, right);
        break;
    case CONTROL('W'):
        erase(e, word_start(e), e->cursor);
        break;
    case CONTROL('U'):
        erase(e, 0, e->cursor);
        break;
    case CONTROL('K'):
        erase(e, e->cursor, e->length);
        break;
    case CONTROL('L'):
        printf("\033[H\033[2J");
        break;
    default:
        return;
    }
    redraw(e);
}

/* Edits until a key ends the line, and returns that key. */
static int edit(struct editor *e)
{
    for (;;) {
        flush();
        int key = read_key();
        if (key == CONTROL('D') && e->length == 0)
            return KEY_NONE;
        if (key == '\r' || key == '\n' || key == CONTROL('C') || key == KEY_NONE)
            return key;
        if (key == '\t')
            insert(e, ' ');
        else if (key >= ' ' && key <= '~')
            insert(e, (char)key);
        else
            obey(e, key);
    }
}

bool edit_line(const char *prompt, char line[LINE_SIZE])
{
    struct editor editor = {.prompt = prompt, .line = line, .recalled = history_size};
    line[0] = '\0';
    terminal_raw(0);
    printf("%s", prompt);
    int key = edit(&editor);
    terminal_restore();

    if (editor.cursor < editor.length || editor.first_shown > 0)
        printf("\r%s%s", prompt, line); /* leave all of it on the screen */
    printf("%s\n", key == CONTROL('C') ? "^C" : "");
    if (key == CONTROL('C'))
        line[0] = '\0';
    remember(line);
    return key != KEY_NONE;
}
