#include "replay/reader/layout.h"

#include "lib/string.h"
#include "replay/output.h"

#define LONGEST_PID       32
#define SMALL_PAGE_DIGITS 3 /* read as hexadecimal, all such numbers lie in the first 4 KiB */

/* One kind of field. `read` adds what the field says to the reference, or gives false. */
struct column {
    const char *name;
    const char *role;     /* the name that --columns has for it */
    const char *in_words; /* NULL if its role is _ */
    bool (*read)(struct word field, const struct reading *how, struct reference *reference);
};

static struct word without_colon(struct word field)
{
    field.length -= field.length > 1 && field.text[field.length - 1] == ':';
    return field;
}

/* I is Valgrind's instruction fetch, and M its load and store in one. */
enum access access_of(struct word field)
{
    field = without_colon(field);
    if (field.length == 1 && is_letter((uint8_t)field.text[0])) {
        int letter = field.text[0] | 0x20;
        if (letter == 'r' || letter == 'l' || letter == 'i')
            return ACCESS_READ;
        return letter == 'w' || letter == 's' || letter == 'm' ? ACCESS_WRITE : ACCESS_NONE;
    }
    if (!is_letter(word_first(field)))
        return ACCESS_NONE;
    if (word_is_among(field, "read load"))
        return ACCESS_READ;
    return word_is_among(field, "write store") ? ACCESS_WRITE : ACCESS_NONE;
}

static bool read_anything(struct word field, const struct reading *how, struct reference *reference)
{
    return true;
}

static bool read_page(struct word field, const struct reading *how, struct reference *reference)
{
    reference->write |= word_take_access(&field);
    return reference_read(reference, field, 10, how);
}

static bool read_address(struct word field, const struct reading *how, struct reference *reference)
{
    reference->is_address = true;
    return reference_read(reference, field, 16, how);
}

static bool read_letter(struct word field, const struct reading *how, struct reference *reference)
{
    enum access access = access_of(field);
    reference->write |= access == ACCESS_WRITE;
    return access != ACCESS_NONE;
}

static bool read_access(struct word field, const struct reading *how, struct reference *reference)
{
    uint64_t number = word_is_among(field, "true yes y");
    if (!number && !word_is_among(field, "false no n") && !word_to_decimal(field, &number))
        return read_letter(field, how, reference);
    reference->write |= number == 1;
    return true;
}

static bool read_count(struct word field, const struct reading *how, struct reference *reference)
{
    return word_to_decimal(field, &reference->more) && reference->more-- > 0;
}

bool is_pid(struct word field)
{
    struct word rest = field = without_colon(field);
    word_take_while(&rest, is_letter);
    bool has_digit = word_take_while(&rest, is_digit).length > 0;
    return rest.length == 0 && field.length <= LONGEST_PID && (has_digit || field.length == 1);
}

static bool read_pid(struct word field, const struct reading *how, struct reference *reference)
{
    struct word pid = without_colon(field);
    while (pid.length > 1 && pid.text[0] == '0')
        pid = word_after(pid, 1);
    reference->pid = pid;
    return is_pid(field);
}

/* With a page size, a lone number is an address, as it is in a reference string. */
static bool read_lone(struct word field, const struct reading *how, struct reference *reference)
{
    reference->is_address = how->page_size != 0;
    return (how->page_size || how->base || !word_has_0x(field)) && read_page(field, how, reference);
}

/* A number that is a page unless the user speaks of addresses. */
static bool read_small(struct word field, const struct reading *how, struct reference *reference)
{
    return !how->page_size && !how->base && field.length <= SMALL_PAGE_DIGITS &&
           reference_read(reference, field, 10, how);
}

static bool read_lackey(struct word field, const struct reading *how, struct reference *reference)
{
    return field.length == 1 && strchr("ILSMilsm", field.text[0]) &&
           read_letter(field, how, reference);
}

/* Lackey puts a comma before the size, and no 0x before the address. */
static bool read_size(struct word field, const struct reading *how, struct reference *reference)
{
    return field.text[-1] == ',' && !word_has_0x(reference->typed) &&
           word_to_decimal(field, &reference->size);
}

/* Pin starts a line with the address of the instruction, and a colon. */
static bool read_pc(struct word field, const struct reading *how, struct reference *reference)
{
    uint64_t address;
    return word_has_0x(field) && field.text[--field.length] == ':' && word_to_hex(field, &address);
}

static const struct column columns[] = {
    {"page", "page", "a page number", read_page},
    {"address", "address", "a hexadecimal address", read_address},
    {"access", "access", "an access", read_access},
    {"pid", "pid", "a process id", read_pid},
    {"count", "count", "a count of 1 or more", read_count},
    {"_", "_", NULL, read_anything},
    /* These are stricter, and only for recognising forms. */
    {"lone", "page", "one page number", read_lone},
    {"small", "page", "a page number", read_small},
    {"letter", "access", "an access", read_letter},
    {"lackey", "access", "an access", read_lackey},
    {"size", "_", NULL, read_size},
    {"pc", "_", NULL, read_pc},
};

static const struct column *find_column(struct word name)
{
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        if (word_is(name, columns[i].name))
            return &columns[i];
    return NULL;
}

void layout_parse(struct layout *layout, struct word text)
{
    *layout = (struct layout){0};
    while (text.length) {
        struct word name = word_take_until(&text, ',');
        if (word_is(name, "..."))
            layout->allows_more = true;
        else
            layout->columns[layout->count++] = find_column(name);
    }
}

static uint32_t count_role(const struct layout *layout, const char *role)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < layout->count; i++)
        count += strcmp(layout->columns[i]->role, role) == 0;
    return count;
}

void layout_parse_given(struct layout *layout, const char *text)
{
    *layout = (struct layout){.allows_more = true};
    for (struct word rest = word_of(text); rest.length;) {
        struct word name = word_trimmed(word_take_until(&rest, ','));
        const struct column *column = find_column(name);
        if (!column || strcmp(column->name, column->role) != 0)
            refuse(
                "--columns takes page, address, access, pid, count and _ (to skip a field), with "
                "commas between them, not %s",
                word_quoted(name));
        if (layout->count == MAX_FIELDS)
            refuse("--columns names at most %u fields", MAX_FIELDS);
        layout->columns[layout->count++] = column;
    }
    if (count_role(layout, "page") + count_role(layout, "address") != 1)
        refuse("--columns must name exactly one page or address, as in pid,page");
    if (count_role(layout, "access") > 1 || count_role(layout, "pid") > 1 ||
        count_role(layout, "count") > 1)
        refuse("--columns may name only one access, one pid and one count");
}

bool layout_read(const struct layout *layout, const struct row *row, const struct reading *how,
                 struct reference *reference)
{
    if (row->count < layout->count || (row->count > layout->count && !layout->allows_more))
        return false;
    *reference = (struct reference){0};
    for (uint32_t i = 0; i < MIN(row->count, MAX_FIELDS); i++) {
        const struct column *column = i < layout->count ? layout->columns[i] : NULL;
        if (column && !column->read(row->field[i], how, reference))
            return false;
        if (!column || column->read == read_anything)
            reference->ignored |= 1u << i;
    }
    return true;
}

const char *layout_in_words(const struct layout *layout, const struct reading *how)
{
    static char text[200];
    uint32_t skipped = count_role(layout, "_");
    uint32_t left = layout->count - skipped;
    text[0] = '\0';
    for (uint32_t i = 0; i < layout->count; i++) {
        const struct column *column = layout->columns[i];
        const char *words = column->in_words;
        if (!words)
            continue;
        if (column->read == read_address && how->base == 10)
            words = "a decimal address";
        if (column->read == read_lone && how->page_size)
            words = "one address";
        format_append(text, sizeof text, "%s", words);
        if (skipped)
            format_append(text, sizeof text, " in field %u", i + 1);
        left--;
        format_append(text, sizeof text, "%s", left > 1 ? ", " : left ? " and " : "");
    }
    return text;
}

const char *layout_as_columns(const struct layout *layout, bool as_pages)
{
    static char text[8 * MAX_FIELDS];
    text[0] = '\0';
    for (uint32_t i = 0; i < layout->count; i++) {
        const struct column *column = layout->columns[i];
        format_append(text, sizeof text, "%s%s", i ? "," : "",
                      as_pages && column->read == read_address ? "page" : column->role);
    }
    return text;
}
