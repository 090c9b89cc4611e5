#include "replay/reader/pasted.h"

#include "lib/string.h"

#define FULL_WIDTH_SHIFT 0xfee0 /* from the ASCII characters to their full-width forms */

/* Each entry lists what stands for its first text, with spaces between and the longer first. */
static const struct {
    const char *plain, *spellings;
} replacements[] = {
    {" " ELLIPSIS " ", "...... .... ... .. …… … ⋯ ··· \\ldots \\cdots \\dots"},
    {" ", "• ◦ ▪ ● ■ ‣ ∙ · ➢ ► \uf0b7 \uf0a7 \uf0d8 " /* the last three are Word's bullets */
          "` ** &nbsp; <br> <br/> }{ \\qquad \\quad \\rightarrow \\longrightarrow \\to \\left "
          "\\right \\item \\hline \\newline \\bf \\it \\tt \\rm \\em \\small \\large"},
    {"{", "\\{ \\langle 【 「 《 〈"},
    {"}", "\\} \\rangle 】 」 》 〉"},
    {"ω", "\\omega"},
    {"_", "\\_"},
    {".", "。"},
};

bool is_dash(uint32_t c)
{
    return c == '-' || (c >= 0x2010 && c <= 0x2015) || c == 0x2212;
}

static bool is_line_end(uint32_t c)
{
    return c == '\n' || c == '\r';
}

static bool is_within_line(uint32_t c)
{
    return !is_line_end(c);
}

/* LaTeX's dollars come in pairs, outside the items. In "$a $b" they are part of the names. */
static bool has_latex_dollars(struct word text)
{
    bool inside = false;
    bool found = false;
    for (uint32_t before = ' '; text.length;) {
        uint32_t c = word_take(&text);
        if (c == '$' && before != '$') {
            if (is_alphanumeric(inside ? word_first(text) : before))
                return false;
            inside = !inside;
            found = true;
        }
        before = c;
    }
    return found && !inside;
}

static bool replace(struct word *rest, struct buffer *plain)
{
    for (size_t i = 0; i < COUNT_OF(replacements); i++) {
        for (struct word list = word_of(replacements[i].spellings); list.length;) {
            struct word spelling = word_take_until(&list, ' ');
            if (spelling.length > rest->length ||
                memcmp(spelling.text, rest->text, spelling.length) != 0)
                continue;
            struct word after = word_after(*rest, spelling.length);
            if (is_letter((uint8_t)spelling.text[spelling.length - 1]) &&
                is_letter(word_first(after)))
                continue; /* \top is not \to */
            buffer_add(plain, word_of(replacements[i].plain));
            *rest = after;
            return true;
        }
    }
    return false;
}

/*
 * A backslash before anything but a letter is a space, or a switch of mode. A command that has an
 * argument only gives it a look, unless that is a name or a length. Any other, such as \alpha,
 * is a page's name.
 */
static void skip_latex_command(struct word *rest, struct buffer *plain)
{
    struct word after = word_after(*rest, 1);
    struct word name = word_take_while(&after, is_letter);
    bool stays = word_first(after) != '{';
    if (!name.length && after.length && is_among(word_first(after), ",;:!\\()[]"))
        word_take(&after);
    if (word_is_among(name, "begin end hspace vspace textcolor"))
        while (word_first(after) == '{')
            word_take_until(&after, '}');
    buffer_print(plain, " %.*s", stays ? (int)name.length : 0, name.text);
    *rest = after;
}

/* Passes an HTML tag, unless it is stuck to something that is none. `open` counts elements. */
static bool skip_tag(struct word *rest, struct buffer *plain, uint32_t *open)
{
    struct word after = word_after(*rest, 1);
    bool closes = word_skip(&after, '/');
    struct word name = word_take_while(&after, is_letter);
    bool stuck = plain->size && buffer_text(plain)[plain->size - 1] == '>';
    word_take_until(&after, '>');
    if (!name.length || after.text[-1] != '>' || (closes ? *open == 0 : stuck))
        return false;
    *open += closes ? -1 : 1;
    buffer_add(plain, word_of(word_is(name, "sub") ? "" : " "));
    *rest = after;
    return true;
}

/* A full-width colon ends a label without a space after it. Only a lone r or w is an access. */
static bool starts_with_access(struct word rest)
{
    return word_is_among(word_take_while(&rest, is_alphanumeric), "r w");
}

static void convert_character(struct word *rest, struct buffer *plain, bool latex)
{
    uint32_t first = word_first(*rest);
    if ((first >= 0x80 || strchr(".\\`}*&<", (int)first)) && replace(rest, plain))
        return;
    if (first == '\\') {
        skip_latex_command(rest, plain);
        return;
    }
    struct word typed = *rest;
    uint32_t c = word_take(rest);
    typed.length -= rest->length;
    uint32_t narrow = c - FULL_WIDTH_SHIFT;
    if (narrow > ' ' && narrow <= '~' && !is_letter(narrow) && narrow != '#')
        buffer_print(plain, narrow == ':' && !starts_with_access(*rest) ? "%c " : "%c", narrow);
    else if (!latex || (c != '{' && c != '}'))
        buffer_add(plain, latex && (c == '$' || c == '~' || c == '&') ? word_of(" ") : typed);
}

/* A list in Markdown or plain text starts each line with "- " or "* ". */
static void skip_list_mark(struct word *rest)
{
    struct word after = *rest;
    while (word_first(after) == ' ' || word_first(after) == '\t')
        word_take(&after);
    uint32_t mark = after.length ? word_take(&after) : 0;
    if ((is_dash(mark) || mark == '*') && is_space(word_first(after)) &&
        !is_line_end(word_first(after)))
        *rest = after;
}

struct word pasted_to_plain(struct word text, struct buffer *plain)
{
    bool latex = has_latex_dollars(text) || word_contains(text, "\\");
    bool html = word_contains(text, "</");
    uint32_t open_tags = 0;
    for (bool at_line_start = true; text.length;) {
        if (at_line_start)
            skip_list_mark(&text);
        at_line_start = is_line_end((uint8_t)text.text[0]);
        if (text.text[0] == '#' && !starts_with_error_cell(text))
            word_take_while(&text, is_within_line);
        else if (!html || text.text[0] != '<' || !skip_tag(&text, plain, &open_tags))
            convert_character(&text, plain, latex);
    }
    return (struct word){buffer_text(plain), plain->size};
}

static bool is_in_gap(uint32_t c)
{
    return is_space(c) || is_dash(c);
}

static bool is_in_item(uint32_t c)
{
    return !is_in_gap(c) && !is_among(c, ",;|>→、");
}

/*
 * A name may hold a dash, so one gap of any other kind keeps them all. 1-6 may be a range, and the
 * dash in "1 -2" a sign. A line may end without a dash only between numbers.
 */
bool pasted_with_dashes(struct word text)
{
    text = word_trimmed(text);
    struct word first = text;
    word_take_while(&first, is_not_alphanumeric);
    bool numbers = is_digit(word_first(first));
    uint32_t dashes = 0;
    while (text.length) {
        struct word item = word_take_while(&text, is_in_item);
        struct word gap = word_take_while(&text, is_in_gap);
        if (!item.length)
            return false;
        if (!gap.length)
            continue;
        struct word dash = word_trimmed(gap);
        bool lopsided =
            (dash.text == gap.text) != (dash.text + dash.length == gap.text + gap.length);
        bool allowed =
            word_has(gap, is_line_end) ? dash.length || numbers : dash.length && !lopsided;
        if (!allowed || !text.length)
            return false;
        dashes += dash.length > 0;
    }
    return dashes >= 2;
}
