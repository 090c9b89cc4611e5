#include "replay/reader/reference.h"

#include "replay/output.h"

#define FEWEST_FOR_A_PATTERN 4       /* references; fewer show nothing about the whole */
#define FEWEST_FOR_A_REPEAT  8       /* addresses, among which a page is expected to come again */
#define LEAST_LIKELY_ADDRESS 100     /* exercises number their pages below this */
#define MOST_LIKELY_PAGE     0xfffff /* the last page of a 32-bit address space */

bool reference_read(struct reference *reference, struct word typed, uint32_t usual_base,
                    const struct reading *how)
{
    reference->typed = typed;
    reference->base = word_has_0x(typed) ? 16 : how->base ? how->base : usual_base;
    return (reference->base == 16 ? word_to_hex : word_to_decimal)(typed, &reference->number);
}

static uint64_t page_size_of(const struct intake *intake)
{
    return intake->how->page_size ? intake->how->page_size : PAGE_SIZE;
}

static uint64_t page_of(const struct intake *intake, uint64_t address)
{
    return intake->how->page_size ? address / intake->how->page_size : address / PAGE_SIZE;
}

/* Equal pages of different processes get different names: page 5 of process 2 is 2/5. */
static void add_page(struct intake *intake, const struct reference *reference, uint64_t page)
{
    if (reference->pid.length) {
        char name[MAX_NAME_LENGTH + 1];
        format(name, sizeof name, "%.*s/%llu", (int)reference->pid.length, reference->pid.text,
               (unsigned long long)page);
        trace_add_name(intake->trace, word_of(name), reference->write);
    } else {
        trace_add_number(intake->trace, page, reference->write);
    }
    intake->count++;
}

/* An access that runs past the end of its page touches the next one too, at its first byte. */
static void add_address(struct intake *intake, const struct reference *reference)
{
    uint64_t first = page_of(intake, reference->number);
    uint64_t last = first;
    if (reference->size > 1)
        last = page_of(intake, reference->number + MIN(reference->size - 1, ~reference->number));
    for (uint64_t i = 0; i <= last - first + reference->more; i++) {
        uint64_t start = (first + i) * page_size_of(intake);
        if (intake->how->page_size)
            trace_keep_address(intake->trace, i ? word_of("") : reference->typed,
                               i ? start : reference->number, reference->base);
        add_page(intake, reference, first + i);
    }
}

static void tally(struct intake *intake, const struct reference *reference)
{
    struct word typed = reference->typed;
    intake->addresses = reference->is_address;
    intake->least = intake->count ? MIN(intake->least, reference->number) : reference->number;
    intake->first_recurs |= intake->count && reference->number == intake->first;
    intake->first = intake->count ? intake->first : reference->number;
    intake->has_hex |= reference->base == 16;
    if (reference->base == 10 && reference->number > 9 && !intake->decimal)
        intake->decimal = reference->number;
    intake->most_of_rest = intake->count ? MAX(intake->most_of_rest, reference->number) : 0;
    intake->most = MAX(intake->most, reference->number);
    intake->all_bits |= reference->number;
    if (intake->plainly_hex)
        return;
    intake->plainly_hex = reference->size || word_has(typed, is_letter);
    if (word_first(typed) == '0')
        intake->longest_padded = MAX(intake->longest_padded, typed.length);
}

void intake_add(struct intake *intake, const struct reference *reference)
{
    tally(intake, reference);
    if (reference->more)
        trace_expect(intake->trace, (uint32_t)MIN(reference->more, UINT32_MAX));
    if (reference->is_address)
        add_address(intake, reference);
    else
        for (uint64_t i = 0; i <= reference->more; i++)
            add_page(intake, reference, reference->number + i);
}

static uint32_t new_pages(const struct intake *intake)
{
    return intake->trace->page_count - intake->old_pages;
}

bool intake_repeats_often(const struct intake *intake)
{
    return 3 * new_pages(intake) <= 2 * (intake->count + intake->names);
}

/* It could count the references, the frames, or something larger than any page. */
void intake_doubt_first(const struct intake *intake, bool is_odd)
{
    unsigned long long first = intake->first;
    bool stands_apart = !intake->first_recurs && intake_repeats_often(intake) && first > 1 &&
                        (first < new_pages(intake) || first / 2 > intake->most_of_rest);
    if (is_odd || stands_apart || (first > 2 && first == intake->count + intake->names - 1))
        note("%s: %llu is taken as a reference. If its line is a count of references or of "
             "frames, put a # before it",
             intake->source, first);
}

void intake_finish(const struct intake *intake, const char *details)
{
    unsigned long long decimal = intake->decimal;
    if (decimal && intake->has_hex && !intake->how->base &&
        (intake->addresses || intake->count > 2))
        note("%s: %llu is taken as decimal, among numbers in hexadecimal. If it is one of those, "
             "give --base 16. If it is part of one, leave out the space",
             intake->source, decimal);

    const char *base = !intake->has_hex ? "decimal"
                       : decimal        ? "decimal and hexadecimal"
                                        : "hexadecimal";
    char *text = intake->trace->read_as;
    if (intake->addresses)
        format(text, READ_AS_ROOM, "%s addresses, in pages of %llu bytes%s", base,
               (unsigned long long)page_size_of(intake), details);
    else if (intake->count)
        format(text, READ_AS_ROOM, "%s page numbers%s%s", base, intake->names ? " and names" : "",
               details);
    else
        format(text, READ_AS_ROOM, "page names%s", details);
}

static bool never_repeats(const struct intake *intake, uint32_t fewest)
{
    return intake->count >= fewest && new_pages(intake) == intake->count;
}

static bool in_one_page(const struct intake *intake)
{
    return intake->addresses && intake->least != intake->most &&
           page_of(intake, intake->least) == page_of(intake, intake->most);
}

/* Why the page numbers look like addresses, or NULL. */
static const char *sign_of_addresses(const struct intake *intake)
{
    if (intake->count < FEWEST_FOR_A_PATTERN || intake->most < LEAST_LIKELY_ADDRESS)
        return NULL;
    if (new_pages(intake) >= intake->count - intake->count / 5)
        return "they are large and seldom repeat";
    if (intake->longest_padded >= 4)
        return "they are padded with zeros";
    if (intake->most > MOST_LIKELY_PAGE)
        return "they are very large";
    return intake->all_bits % 4 == 0 ? "they are all multiples of 4" : NULL;
}

static void note_pages(const struct intake *intake, const char *sign)
{
    if (sign)
        note("%s: the numbers are taken as pages, though %s. If they are addresses, give "
             "--page-size",
             intake->source, sign);
}

void intake_doubt_string(const struct intake *intake)
{
    if (in_one_page(intake) && intake->count >= FEWEST_FOR_A_PATTERN)
        note("%s: every address lies in one page. If the numbers are pages, leave out --page-size",
             intake->source);
    if (!intake->addresses)
        note_pages(intake, sign_of_addresses(intake));
}

void intake_doubt_addresses(const struct intake *intake, const char *as_pages)
{
    bool padded_like_hex = intake->longest_padded >= PADDED_HEX_DIGITS;
    bool base_is_open = !intake->plainly_hex && !intake->how->base;
    if (in_one_page(intake))
        note("%s: every address lies in one page of %llu bytes. For smaller pages, give "
             "--page-size. If the numbers are pages, give --columns %s",
             intake->source, (unsigned long long)page_size_of(intake), as_pages);
    if (base_is_open && intake->has_hex && !padded_like_hex)
        note("%s: the numbers are taken as addresses in hexadecimal, though none has a digit from "
             "a to f. If they are in decimal, give --base 10. If they are pages, give --columns %s",
             intake->source, as_pages);
    else if (base_is_open && !intake->has_hex && padded_like_hex)
        note("%s: the addresses are taken as decimal. If they are hexadecimal, give --base 16",
             intake->source);
    else if (never_repeats(intake, FEWEST_FOR_A_REPEAT))
        note("%s: no page is ever repeated, with pages of %llu bytes. For larger pages, give "
             "--page-size. If another field holds the address, give --columns",
             intake->source, (unsigned long long)page_size_of(intake));
}

void intake_doubt_pages(const struct intake *intake, bool declared)
{
    if (intake->how->page_size)
        note("%s: --page-size has no effect, as the numbers are taken as pages", intake->source);
    bool no_repeat = never_repeats(intake, FEWEST_FOR_A_PATTERN);
    bool one_page = intake->count >= FEWEST_FOR_A_PATTERN && intake->least == intake->most;
    if (declared && (no_repeat || one_page))
        note("%s: %s. If the field that is taken as the page holds something else, give other "
             "--columns",
             intake->source, no_repeat ? "no page is ever repeated" : "there is only one page");
    else if (!declared)
        note_pages(intake, no_repeat ? "none is ever repeated" : sign_of_addresses(intake));
}
