#include "replay/reader/shape.h"

#include "replay/output.h"

#define WIDEST_TRACE   3 /* items; longer lines are not mistaken for those of a trace file */
#define SHORTEST_TRACE 3 /* lines */
#define SHORTEST_RUN   3 /* characters; "12" alone is page twelve */

bool is_run(struct word item)
{
    return word_characters(item) >= SHORTEST_RUN && !word_has(item, is_not_alphanumeric) &&
           !word_has_0x(item);
}

void shape_add(struct shape *shape, struct word item, uint32_t line)
{
    if (shape->items && item.text[-1] != ',')
        shape->has_spaces = true;
    else if (shape->items && !shape->thousands.length && shape->last.length <= 3 &&
             item.length == 3)
        shape->thousands = (struct word){shape->last.text, shape->last.length + 4};
    shape->last = item;
    if (line != shape->line) {
        shape->uneven |= shape->width != shape->first_width;
        shape->width = 0;
        shape->line = line;
        shape->lines++;
    }
    shape->width++;
    shape->runs += is_run(item);
    shape->first_width += shape->lines == 1;
    if (shape->items++ == 0)
        shape->first = item;
}

void shape_add_name(struct shape *shape, struct word name)
{
    shape->letters += word_characters(name) == 1;
    if (word_characters(shape->odd_name) <= 1)
        shape->odd_name = name;
}

void shape_doubt(const struct shape *shape, const struct intake *intake)
{
    const char *source = intake->source;
    if (intake->count ? intake->names : shape->letters > 1 && shape->letters < intake->names)
        note("%s mixes %s: %s is taken as a page. A label ends in a colon, as in 'Pages: a b'",
             source, intake->count ? "numbers and names" : "letters and words",
             word_quoted(shape->odd_name));
    else if (!intake->addresses && !intake->how->chars && shape->runs > 1 &&
             shape->runs + 1 >= shape->items && !intake_repeats_often(intake))
        note("%s: %s is taken as one page. If each of its characters is a page, give --chars",
             source, word_quoted(shape->first));
    if (intake->addresses && shape->thousands.length && shape->has_spaces)
        note("%s: %s is taken as two addresses. If it is one, leave out its comma", source,
             word_quoted(shape->thousands));
    bool even = !shape->uneven && shape->width == shape->first_width;
    if (shape->first_width == 1 && is_digit(word_first(shape->first)))
        intake_doubt_first(intake, !even);
    if (even && shape->lines >= SHORTEST_TRACE && shape->width > 1 && shape->width <= WIDEST_TRACE)
        note("%s: all %u items of each line are taken as references. If they are the fields of "
             "one, give --trace with --columns",
             source, shape->width);
}
