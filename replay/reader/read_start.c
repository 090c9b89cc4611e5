/*
 * --start: the frames as a column of the table shows them, such as "5(1) >6(0) 7(11)". Each page
 * becomes one of the trace's first references, a write if its m bit is set.
 */
#include "replay/output.h"
#include "replay/reader/read.h"

static bool is_gap(uint32_t c)
{
    return is_space(c) || c == ',' || c == ';';
}

static bool is_in_page(uint32_t c)
{
    return is_printable(c) && !is_gap(c) && !is_among(c, "()>*:=[]{}");
}

static bool is_star(uint32_t c)
{
    return c == '*';
}

/* Takes "(r)", "(rm)" or "(r, m)" if that comes next. */
static bool take_bits(struct word *rest, bool bits[2])
{
    if (!word_skip(rest, '('))
        return true;
    uint32_t count = 0;
    for (; count < 2 && is_among(word_first(*rest), "01"); count++) {
        bits[count] = word_take(rest) == '1';
        word_take_while(rest, is_gap);
    }
    return count > 0 && word_skip(rest, ')');
}

/* A page of a trace with process ids, such as 2/5, is a name that starts with a digit. */
static bool add_page(struct trace *trace, struct word page, uint32_t base, bool write)
{
    uint64_t number;
    struct word after_pid = page;
    word_take_until(&after_pid, '/');
    bool is_name = !is_digit(word_first(page)) && word_has(page, is_any_letter);
    if ((base == 16 || word_has_0x(page) ? word_to_hex : word_to_decimal)(page, &number))
        trace_add_number(trace, number, write);
    else if (page.length <= MAX_NAME_LENGTH && (is_name || word_to_decimal(after_pid, &number)))
        trace_add_name(trace, page, write);
    else
        return false;
    return true;
}

void read_start(struct trace *trace, struct word text, uint32_t base)
{
    bool has_hand = false;
    for (word_take_while(&text, is_gap); text.length; word_take_while(&text, is_gap)) {
        struct word entry = text;
        bool under_hand = word_skip(&text, '>');
        word_take_while(&text, is_space);
        struct word page = word_take_while(&text, is_in_page);
        bool bits[2] = {false, false};
        bool well_formed = take_bits(&text, bits);
        word_take_while(&text, is_star);
        if (!well_formed || (text.length && !is_gap(word_first(text))) ||
            !add_page(trace, page, base, bits[1]))
            refuse(
                "--start, frame %u: expected a page such as 7, 7(1), 7(10) or >7(0), but found %s",
                trace->preset, word_quoted(entry));
        if (trace->page_count != trace->length)
            refuse("--start has page %s in two frames", word_quoted(page));
        if (under_hand && has_hand)
            refuse("--start has two hands: put > before only one page");
        has_hand |= under_hand;
        trace->hand = under_hand ? trace->preset : trace->hand;
        *(uint8_t *)buffer_extend(&trace->preset_bits, 1) = bits[0];
        trace->preset++;
    }
}
