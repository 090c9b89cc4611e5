#include "replay/reader/items.h"

#include "replay/reader/pasted.h"

static bool is_opener(uint32_t c)
{
    return !is_digit(c) && !is_letter(c) && is_among(c, "{[(⟨\"'“‘");
}

static bool is_closer(uint32_t c)
{
    return !is_digit(c) && !is_letter(c) && is_among(c, "}])⟩\"'”’");
}

static bool is_apostrophe(uint32_t c)
{
    return is_among(c, "'‘’");
}

static bool is_closer_or_space(uint32_t c)
{
    return is_closer(c) || is_space(c);
}

/* The bytes of the separator that `rest` starts with, or 0. */
static size_t separator_length(const struct items *items, struct word rest)
{
    struct word after = rest;
    uint32_t c = word_take(&after);
    if (is_digit(c) || is_letter(c))
        return 0;
    if (word_starts_with(rest, "->"))
        return 2;
    bool separates = is_space(c) || is_among(c, ",;|→、") || (items->dashes && is_dash(c));
    return separates ? rest.length - after.length : 0;
}

/* Moves `rest` to the next item or to the end, and gives what it has passed. */
static struct word take_gap(const struct items *items, struct word *rest)
{
    const char *start = rest->text;
    while (rest->length) {
        size_t length = separator_length(items, *rest);
        if (length)
            *rest = word_after(*rest, length);
        else if (is_opener(word_first(*rest)) || is_closer(word_first(*rest)))
            word_take(rest);
        else
            break;
    }
    return (struct word){start, (size_t)(rest->text - start)};
}

static void count_lines(struct items *items, struct word passed)
{
    for (size_t i = 0; i < passed.length; i++)
        items->line += passed.text[i] == '\n';
}

/* An item ends at a separator, or at a bracket that it did not open. */
static bool take_item(struct items *items, struct word *item)
{
    struct word *rest = &items->rest;
    struct word gap = take_gap(items, rest);
    count_lines(items, gap);
    items->quoted |= word_has(gap, is_apostrophe);
    *item = (struct word){rest->text, 0};
    for (uint32_t open = 0; rest->length; word_take(rest)) {
        uint32_t c = word_first(*rest);
        bool closes = is_closer(c) && (items->quoted || !is_apostrophe(c));
        if (separator_length(items, *rest) || (closes && open == 0))
            break;
        open += closes ? -1 : is_opener(c) && !is_apostrophe(c);
    }
    item->length = (size_t)(rest->text - item->text);

    struct word after = *rest;
    take_gap(items, &after);
    if (after.length == 0 && item->length && item->text[item->length - 1] == '.')
        item->length--; /* the full stop of a sentence */
    return item->length > 0;
}

/* The parts of a question count up from a or 1, as in "(a) 700 (b) 5100", "a) 700" and "1. 700". */
static bool is_part_mark(struct items *items, struct word item)
{
    struct word after = {item.text + 1,
                         (size_t)(items->rest.text + items->rest.length - item.text - 1)};
    uint32_t label = word_first(item), end = after.length ? word_take(&after) : 0;
    bool is_next = items->part ? label == items->part + 1 && end == items->part_end
                               : items->count == 0 && is_among(label, "aA1") && is_among(end, ").");
    if (!is_next || !word_take_while(&after, is_space).length ||
        !is_alphanumeric(word_first(after)) ||
        (word_skip(&after, label + 1) && word_skip(&after, end)))
        return false;
    items->part = label;
    items->part_end = end;
    return true;
}

/* Markdown's marks for emphasis stand at both ends. */
static struct word without_emphasis(struct word item)
{
    while (item.length > 2 && is_among((uint8_t)item.text[0], "*_") &&
           item.text[0] == item.text[item.length - 1])
        item = (struct word){item.text + 1, item.length - 2};
    return item;
}

/* The "and" before the last item of a list is a separator. */
static bool is_last_and(const struct items *items, struct word item)
{
    struct items ahead = *items;
    return items->count > 0 && word_is(item, "and") && take_item(&ahead, &item) &&
           !take_item(&ahead, &item);
}

bool items_next(struct items *items, struct word *item)
{
    do {
        if (!take_item(items, item))
            return false;
    } while (is_part_mark(items, *item) || is_last_and(items, *item));
    *item = without_emphasis(*item);
    items->count++;
    return true;
}

bool items_end_here(const struct items *items)
{
    struct word rest = items->rest;
    word_take_while(&rest, is_closer_or_space);
    return rest.length == 0 || word_is(word_trimmed(rest), ".");
}

/*
 * Splits off a label, such as "S =" or "Reference string:". Only a label that starts with a whole
 * word may have several, so that "a b c = d" does not lose three pages.
 */
static struct word take_label(struct word *text)
{
    struct word rest = *text;
    word_take_while(&rest, is_space);
    struct word label = {rest.text, 0};
    if (!is_any_letter(word_first(rest)))
        return label;
    uint32_t first_length = 0;
    bool past_first = false;
    while (rest.length) {
        uint32_t c = word_take(&rest);
        uint32_t next = word_first(rest);
        if (c == '=' || (c == ':' && (is_space(next) || is_opener(next) || is_digit(next)))) {
            label.length = (size_t)(rest.text - label.text);
            *text = rest;
            break;
        }
        past_first |= is_space(c);
        first_length += !past_first;
        bool in_word = is_alphanumeric(c) || c == '_' || c == '-';
        if (c == '\n' || (!is_space(c) && (!in_word || (past_first && first_length < 3))))
            break;
    }
    return label;
}

/* Angle brackets may be part of a name, so only one pair around everything is dropped. */
static struct word without_angles(struct word text)
{
    struct word inside = word_trimmed(text);
    if (inside.length < 2 || inside.text[0] != '<' || inside.text[inside.length - 1] != '>')
        return text;
    inside = (struct word){inside.text + 1, inside.length - 2};
    return word_contains(inside, "<") || word_contains(inside, ">") ? text : inside;
}

void items_open(struct items *items, struct word text)
{
    *items = (struct items){.line = 1};
    struct word plain = items->rest = pasted_to_plain(text, &items->plain);
    items->label = take_label(&items->rest);
    items->rest = without_angles(items->rest);
    items->dashes = pasted_with_dashes(items->rest);
    count_lines(items, (struct word){plain.text, (size_t)(items->rest.text - plain.text)});
}

void items_close(struct items *items)
{
    buffer_free(&items->plain);
}
