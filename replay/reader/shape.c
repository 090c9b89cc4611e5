#include "replay/reader/shape.h"

#include "replay/output.h"

#define WIDEST_TRACE   3 /* items; longer lines are not mistaken for those of a trace file */
#define SHORTEST_TRACE 3 /* lines */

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
    shape->first_width += shape->lines == 1;
    if (shape->items++ == 0)
        shape->first = item;
}

void shape_doubt(const struct shape *shape, const struct intake *intake)
{
    const char *source = intake->source;
    if (intake->addresses && shape->thousands.length && shape->has_spaces)
        note("%s: %s is taken as two addresses. If it is one, leave out its comma", source,
             word_quoted(shape->thousands));
    uint64_t first;
    bool even = !shape->uneven && shape->width == shape->first_width;
    if (shape->first_width == 1 && word_to_decimal(shape->first, &first) &&
        (!even || (first > 2 && first == shape->items - 1)))
        note("%s: %s, alone on its line, is taken as a reference. If it is a count, put a # before "
             "it",
             source, word_quoted(shape->first));
    if (even && shape->lines >= SHORTEST_TRACE && shape->width > 1 && shape->width <= WIDEST_TRACE)
        note("%s: all %u items of each line are taken as references. If they are the fields of "
             "one, give --trace with --columns",
             source, shape->width);
}
