/* Reference strings: "7 0 1", "S={7,0,1}", "[0, 1, 2]", "ω = c a:w d". */
#include "replay/lines.h"
#include "replay/output.h"
#include "replay/read.h"

#define SHORTEST_RUN   3      /* characters; "12" alone is page twelve */
#define LIKELY_ADDRESS 0x1000 /* a hexadecimal from here on is seldom meant as a page number */

struct string_reader {
    struct trace *trace;
    const struct reading *how;
    const char *source;
    struct word whole;
    uint32_t items, names;
    struct word first_name;
    struct word first_address; /* the first page number that looks like an address */
    struct word first_marked;  /* the first name that looks like a page with a mark on it */
};

static bool is_among(uint32_t c, const char *characters)
{
    for (struct word rest = word_of(characters); rest.length;)
        if (word_take(&rest) == c)
            return true;
    return false;
}

static bool is_separator(uint32_t c)
{
    return !is_digit(c) && !is_letter(c) && (is_space(c) || is_among(c, ",;|→，；、"));
}

static bool is_opener(uint32_t c)
{
    return !is_digit(c) && !is_letter(c) && is_among(c, "{[(⟨\"'“‘");
}

static bool is_closer(uint32_t c)
{
    return !is_digit(c) && !is_letter(c) && is_among(c, "}])⟩\"'”’");
}

static bool is_unprintable(uint32_t c)
{
    return !is_printable(c);
}

static bool is_not_alphanumeric(uint32_t c)
{
    return !is_digit(c) && !is_any_letter(c);
}

static bool is_angle(uint32_t c)
{
    return c == '<' || c == '>';
}

static uint32_t first_of(struct word word)
{
    return word.length ? word_take(&word) : 0;
}

static bool starts_with_arrow(struct word word)
{
    return word.length >= 2 && word.text[0] == '-' && word.text[1] == '>';
}

/* Moves past spaces and comments, and also past whatever else `also` accepts. */
static void skip(struct word *rest, bool (*also)(uint32_t c))
{
    for (bool in_comment = false; rest->length; word_take(rest)) {
        uint32_t c = first_of(*rest);
        in_comment = c == '#' || (in_comment && c != '\n' && c != '\r');
        if (!in_comment && starts_with_arrow(*rest))
            word_take(rest);
        else if (!in_comment && !is_space(c) && !also(c))
            return;
    }
}

static bool is_between_items(uint32_t c)
{
    return is_separator(c) || is_opener(c) || is_closer(c);
}

static bool is_apostrophe(uint32_t c)
{
    return is_among(c, "'‘’");
}

/*
 * Takes the next item from `rest`, or gives false if there is none. An item ends at a bracket that
 * it did not open. Until `*quoted` is set by an opening quote, an apostrophe is a prime, as in a'.
 */
static bool next_item(struct word *rest, struct word *item, bool *quoted)
{
    const char *start = rest->text;
    skip(rest, is_between_items);
    *quoted |= word_has((struct word){start, (size_t)(rest->text - start)}, is_apostrophe);
    *item = (struct word){rest->text, 0};
    for (uint32_t open = 0; rest->length; word_take(rest)) {
        uint32_t c = first_of(*rest);
        bool closes = is_closer(c) && (*quoted || !is_apostrophe(c));
        if (is_separator(c) || c == '#' || starts_with_arrow(*rest) || (closes && open == 0))
            break;
        open += closes ? -1 : is_opener(c) && !is_apostrophe(c);
    }
    item->length = (size_t)(rest->text - item->text);

    struct word after = *rest;
    skip(&after, is_between_items);
    if (after.length == 0 && item->length && item->text[item->length - 1] == '.')
        item->length--; /* the full stop of a sentence */
    return item->length > 0;
}

/*
 * Splits off a label, such as "S =" or "Reference string:". Only a label that starts with a whole
 * word may have several, so that "a b c = d" does not lose three pages.
 */
static struct word take_label(struct word *text)
{
    struct word rest = *text;
    skip(&rest, is_space);
    struct word label = {rest.text, 0};
    if (!is_any_letter(first_of(rest)))
        return label;
    uint32_t first_length = 0;
    bool past_first = false;
    while (rest.length) {
        uint32_t c = word_take(&rest);
        uint32_t next = first_of(rest);
        if (c == '=' || (c == ':' && (is_space(next) || is_opener(next) || is_digit(next)))) {
            label.length = (size_t)(rest.text - label.text);
            *text = rest;
            break;
        }
        past_first |= is_space(c);
        first_length += !past_first;
        bool in_word = !is_not_alphanumeric(c) || c == '_' || c == '-';
        if (c == '\n' || (!is_space(c) && (!in_word || (past_first && first_length < 3))))
            break;
    }
    return label;
}

/* Angle brackets may be part of a name, so only one pair around everything is dropped. */
static struct word without_angles(struct word text)
{
    struct word inside = text;
    skip(&inside, is_space);
    while (inside.length && is_space((uint8_t)inside.text[inside.length - 1]))
        inside.length--;
    if (inside.length < 2 || inside.text[0] != '<' || inside.text[inside.length - 1] != '>')
        return text;
    inside = (struct word){inside.text + 1, inside.length - 2};
    return word_has(inside, is_angle) ? text : inside;
}

static _Noreturn void refuse_item(struct string_reader *reader, struct word item,
                                  const char *expected)
{
    uint32_t line = 1;
    for (const char *at = reader->whole.text; at < item.text; at++)
        line += *at == '\n';
    refuse("%s, line %u, item %u: expected %s, but found %s", reader->source, line,
           reader->items + 1, expected, word_quoted(item));
}

/* Slides mark a write in many ways. Here each makes another page's name, which is worth a note. */
static bool looks_marked(struct word name)
{
    static const char *const marks[] = {"(w)", "(r)", "[w]", "[r]", "/w", "/r", "^w", "ʷ", "*"};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        size_t length = word_of(marks[i]).length;
        if (name.length > length && word_is(word_after(name, name.length - length), marks[i]))
            return true;
    }
    return false;
}

static void add_page(struct string_reader *reader, struct word item)
{
    struct word page = item;
    bool write = word_take_access(&page);
    uint64_t size = reader->how->page_size;
    uint64_t number;
    if (word_has_0x(page) ? word_to_hex(page, &number) : word_to_decimal(page, &number)) {
        trace_add_number(reader->trace, size ? number / size : number, write);
        reader->items++;
        if (!size && !reader->first_address.length && word_has_0x(page) && number >= LIKELY_ADDRESS)
            reader->first_address = page;
        return;
    }
    if (size)
        refuse_item(reader, item, "an address of at most 64 bits, in decimal or with 0x");
    if (is_digit(first_of(page)))
        refuse_item(reader, item, "a page number such as 7 or 0x1f (7:w is a write)");
    for (size_t i = 0; i < page.length; i++)
        if (page.text[i] == ':')
            refuse_item(reader, item, "a page, with :w or :r or nothing after it");
    if (!word_has(page, is_any_letter) || word_has(page, is_unprintable))
        refuse_item(reader, item, "a page number, or a name with a letter in it");
    if (page.length > MAX_NAME_LENGTH)
        refuse_item(reader, item, "a name of at most 64 bytes");
    trace_add_name(reader->trace, page, write);
    reader->items++;
    if (reader->names++ == 0)
        reader->first_name = page;
    if (!reader->first_marked.length && looks_marked(page))
        reader->first_marked = page;
}

static void add_characters(struct string_reader *reader, struct word run)
{
    while (run.length) {
        struct word item = run;
        word_take(&run);
        if (first_of(run) == ':')
            run = word_after(run, MIN(2, run.length));
        item.length = (size_t)(run.text - item.text);
        add_page(reader, item);
    }
}

void read_string(struct trace *trace, struct word text, const char *source,
                 const struct reading *how)
{
    struct string_reader reader = {trace, how, source, text};
    struct word label = take_label(&text);
    if (label.length && label.text[label.length - 1] == ':')
        note("%s: %s is taken as a label", source, word_quoted(label));
    text = without_angles(text);
    bool quoted = false;
    for (struct word item; next_item(&text, &item, &quoted);) {
        if (how->chars)
            add_characters(&reader, item);
        else
            add_page(&reader, item);
    }
    if (reader.names > 0 && reader.names < reader.items)
        note("%s mixes numbers and names: %s is taken as a page", source,
             word_quoted(reader.first_name));
    if (reader.first_address.length)
        note("%s: %s is taken as a page number; for addresses, give --page-size 4K", source,
             word_quoted(reader.first_address));
    if (reader.first_marked.length)
        note("%s: %s is taken as a page's name; a write to page a is a:w", source,
             word_quoted(reader.first_marked));
}

bool string_is_lone_run(struct word text, const struct reading *how)
{
    take_label(&text);
    text = without_angles(text);
    struct word item;
    bool quoted = false;
    if (how->chars || how->page_size || !next_item(&text, &item, &quoted))
        return false;
    skip(&text, is_closer);
    bool ends_here = text.length == 0 || (text.length <= 2 && text.text[0] == '.');
    if (!ends_here || word_has_0x(item) || word_has(item, is_not_alphanumeric))
        return false;
    uint32_t characters = 0;
    for (; item.length; word_take(&item))
        characters++;
    return characters >= SHORTEST_RUN;
}

void refuse_lone_run(struct word text, const char *source)
{
    while (text.length && is_space((uint8_t)text.text[text.length - 1]))
        text.length--;
    refuse("%s is ambiguous: %s could be one page, or a page for each character. Give --chars for "
           "the latter, or end it with a comma for the former",
           source, word_quoted(text));
}

void read_string_file(struct trace *trace, const char *path, const char *source,
                      const struct reading *how)
{
    struct lines lines;
    struct buffer all = {0};
    lines_open(&lines, path, source);
    for (struct word line; lines_next(&lines, &line);) {
        buffer_print(&all, "%.*s\n", (int)line.length, line.text);
        if (all.size > LONGEST_TEXT)
            refuse("%s is too long for a reference string; give it with --trace", source);
    }
    lines_close(&lines);
    struct word text = word_of(buffer_text(&all));
    if (string_is_lone_run(text, how))
        refuse_lone_run(text, source);
    read_string(trace, text, source, how);
    buffer_free(&all);
}
