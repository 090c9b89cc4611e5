#include "replay/trace.h"

#include "lib/replay_abi.h"
#include "lib/string.h"
#include "replay/output.h"
#include "replay/platform.h"

const struct trace_limits host_limits = {50000000, 10000000, "host", "use a part of the trace"};
const struct trace_limits kernel_limits = {5000000, REPLAY_MAX_KERNEL_PAGES, "kernel",
                                           "--engine host takes more"};

/* It has one layout on the host and in the guest, as a packed trace holds these. */
struct known_page {
    uint64_t key;             /* its number, or the hash of its name */
    uint32_t name_at, length; /* in trace->names; a numbered page has length 0 */
};

/* tools/pagelab/engines.py reads this too. */
struct packed_header {
    char magic[8];
    uint32_t length, warmup, page_count, names_size, preset, hand, address_count;
    char read_as[READ_AS_ROOM];
};

static const char packed_magic[8] = "PageLab";

static struct known_page *known(const struct trace *trace, uint32_t page)
{
    return (struct known_page *)trace->pages.data + page;
}

static const char *name_of(const struct trace *trace, const struct known_page *page)
{
    return page->length ? (const char *)trace->names.data + page->name_at : "";
}

/* The entry of the index that holds this page, or else the empty one where it belongs. */
static uint32_t *find_entry(struct trace *trace, uint64_t key, struct word name)
{
    uint32_t *entries = trace->index.data;
    uint32_t mask = (uint32_t)(trace->index.size / sizeof *entries) - 1;
    uint32_t hash = (uint32_t)((key ^ key >> 32) * 0x9e3779b97f4a7c15u >> 32);
    for (;; hash++) {
        uint32_t *entry = &entries[hash & mask];
        if (*entry == REPLAY_NONE)
            return entry;
        struct known_page *page = known(trace, *entry);
        if (page->key == key && page->length == name.length &&
            (!name.length || memcmp(name_of(trace, page), name.text, name.length) == 0))
            return entry;
    }
}

static void grow_index(struct trace *trace)
{
    buffer_fill(&trace->index, MAX(256, 2 * trace->index.size), 0xff);
    for (uint32_t i = 0; i < trace->page_count; i++) {
        struct known_page *page = known(trace, i);
        *find_entry(trace, page->key, (struct word){name_of(trace, page), page->length}) = i;
    }
}

static _Noreturn void refuse_beyond(const struct trace *trace, uint32_t limit, const char *what)
{
    refuse("the %s engine takes at most %u %s, and this input has more; %s", trace->limits->engine,
           limit, what, trace->limits->advice);
}

void trace_expect(struct trace *trace, uint32_t count)
{
    if (count > trace->limits->references - trace->length)
        refuse_beyond(trace, trace->limits->references, "references");
}

static void add(struct trace *trace, uint64_t key, struct word name, bool write)
{
    trace_expect(trace, 1);
    if (trace->page_count >= trace->index.size / sizeof(uint32_t) / 2)
        grow_index(trace);
    uint32_t *entry = find_entry(trace, key, name);
    if (*entry == REPLAY_NONE) {
        if (trace->page_count == trace->limits->pages)
            refuse_beyond(trace, trace->limits->pages, "distinct pages");
        *entry = trace->page_count++;
        *(struct known_page *)buffer_extend(&trace->pages, sizeof(struct known_page)) =
            (struct known_page){key, (uint32_t)trace->names.size, (uint32_t)name.length};
        if (name.length)
            buffer_print(&trace->names, "%.*s%c", (int)name.length, name.text, '\0');
    }
    *(uint32_t *)buffer_extend(&trace->references, sizeof(uint32_t)) = 2 * *entry + write;
    trace->length++;
}

void trace_add_number(struct trace *trace, uint64_t number, bool write)
{
    add(trace, number, (struct word){"", 0}, write);
}

void trace_add_name(struct trace *trace, struct word name, bool write)
{
    add(trace, word_hash(name), name, write);
}

bool trace_has_writes(const struct trace *trace)
{
    for (uint32_t time = 0; time < trace->length; time++)
        if (trace_writes(trace, time))
            return true;
    return false;
}

static uint32_t address_count(const struct trace *trace)
{
    return (uint32_t)(trace->addresses.size / sizeof(struct address));
}

void trace_keep_address(struct trace *trace, struct word typed, uint64_t value, uint32_t base)
{
    if (address_count(trace) >= trace->address_room)
        return;
    struct address *address = buffer_extend(&trace->addresses, sizeof *address);
    *address = (struct address){value, (uint8_t)base};
    if (typed.length && typed.length < sizeof address->typed)
        memcpy(address->typed, typed.text, typed.length);
    else
        format(address->typed, sizeof address->typed, base == 16 ? "0x%llx" : "%llu",
               (unsigned long long)value);
}

const struct address *trace_address(const struct trace *trace, uint32_t n)
{
    return n < address_count(trace) ? (const struct address *)trace->addresses.data + n : NULL;
}

void trace_free(struct trace *trace)
{
    buffer_free(&trace->references);
    buffer_free(&trace->pages);
    buffer_free(&trace->names);
    buffer_free(&trace->preset_bits);
    buffer_free(&trace->addresses);
    buffer_free(&trace->index);
    buffer_free(&trace->next_uses);
}

const char *trace_name(const struct trace *trace, uint32_t page)
{
    static char name[MAX_NAME_LENGTH + 1];
    const struct known_page *entry = known(trace, page);
    if (entry->length)
        format(name, sizeof name, "%s", name_of(trace, entry));
    else
        format(name, sizeof name, "%llu", (unsigned long long)entry->key);
    return name;
}

struct word trace_process(const struct trace *trace, uint32_t page)
{
    struct word rest = word_of(name_of(trace, known(trace, page)));
    struct word process = word_take_until(&rest, '/');
    return rest.length ? process : rest;
}

bool trace_number(const struct trace *trace, uint32_t page, uint64_t *number)
{
    const struct known_page *entry = known(trace, page);
    struct word rest = word_of(name_of(trace, entry));
    word_take_until(&rest, '/');
    *number = entry->key;
    return !entry->length || word_to_decimal(rest, number);
}

static bool comes_before(const struct trace *trace, uint32_t left, uint32_t right)
{
    const struct known_page *a = known(trace, left);
    const struct known_page *b = known(trace, right);
    if (!a->length && !b->length)
        return a->key < b->key;
    return strcmp(name_of(trace, a), name_of(trace, b)) < 0;
}

/* Shell's sort. */
void trace_sort_pages(const struct trace *trace, uint32_t *pages, uint32_t count)
{
    for (uint32_t gap = count; gap > 1;) {
        gap = gap / 3 + (gap < 3);
        for (uint32_t i = gap; i < count; i++) {
            uint32_t page = pages[i];
            uint32_t at = i;
            for (; at >= gap && comes_before(trace, page, pages[at - gap]); at -= gap)
                pages[at] = pages[at - gap];
            pages[at] = page;
        }
    }
}

const uint32_t *trace_next_uses(struct trace *trace)
{
    if (trace->next_uses.data)
        return trace->next_uses.data;
    uint32_t *next_uses = buffer_resize(&trace->next_uses, trace->length * sizeof(uint32_t));
    struct buffer scratch = {0};
    uint32_t *seen_at = buffer_fill(&scratch, trace->page_count * sizeof(uint32_t), 0xff);
    for (uint32_t time = trace->length; time-- > 0;) {
        next_uses[time] = seen_at[trace_page(trace, time)];
        seen_at[trace_page(trace, time)] = time;
    }
    buffer_free(&scratch);
    return next_uses;
}

void trace_write_packed(const struct trace *trace)
{
    struct packed_header header = {"",
                                   trace->length,
                                   trace->warmup,
                                   trace->page_count,
                                   (uint32_t)trace->names.size,
                                   trace->preset,
                                   trace->hand,
                                   address_count(trace)};
    memcpy(header.magic, packed_magic, sizeof packed_magic);
    format(header.read_as, sizeof header.read_as, "%s", trace->read_as);
    platform_write(STREAM_OUT, &header, sizeof header);
    platform_write(STREAM_OUT, trace->references.data, trace->references.size);
    platform_write(STREAM_OUT, trace->pages.data, trace->pages.size);
    platform_write(STREAM_OUT, trace->names.data, trace->names.size);
    platform_write(STREAM_OUT, trace->preset_bits.data, trace->preset_bits.size);
    platform_write(STREAM_OUT, trace->addresses.data, trace->addresses.size);
}

static bool read_exactly(int file, void *bytes, size_t size)
{
    for (size_t done = 0, got; done < size; done += got) {
        got = platform_read(file, (char *)bytes + done, size - done);
        if (!got)
            return false;
    }
    return true;
}

static bool read_part(int file, struct buffer *buffer, size_t size)
{
    return read_exactly(file, buffer_resize(buffer, size), size);
}

static bool unpack(struct trace *trace, int file)
{
    struct packed_header header;
    if (!read_exactly(file, &header, sizeof header) ||
        memcmp(header.magic, packed_magic, sizeof packed_magic) != 0 ||
        header.length > trace->limits->references || header.warmup >= header.length ||
        header.page_count > MIN(header.length, trace->limits->pages) ||
        header.names_size > header.page_count * (MAX_NAME_LENGTH + 1) ||
        header.preset > header.warmup || header.address_count > header.length ||
        !read_part(file, &trace->references, header.length * sizeof(uint32_t)) ||
        !read_part(file, &trace->pages, header.page_count * sizeof(struct known_page)) ||
        !read_part(file, &trace->names, header.names_size) ||
        !read_part(file, &trace->preset_bits, header.preset) ||
        !read_part(file, &trace->addresses, header.address_count * sizeof(struct address)))
        return false;
    buffer_text(&trace->names);
    trace->length = header.length;
    trace->warmup = header.warmup;
    trace->page_count = header.page_count;
    trace->preset = header.preset;
    trace->hand = header.hand;
    memcpy(trace->read_as, header.read_as, sizeof trace->read_as - 1);
    for (struct address *each = trace->addresses.data; header.address_count-- > 0; each++)
        each->typed[sizeof each->typed - 1] = '\0';
    for (uint32_t time = 0; time < trace->length; time++)
        if (trace_page(trace, time) >= trace->page_count)
            return false;
    for (uint32_t page = 0; page < trace->page_count; page++)
        if (known(trace, page)->name_at > header.names_size)
            return false;
    return true;
}

void trace_read_packed(struct trace *trace, const char *path)
{
    if (!unpack(trace, platform_open(path)))
        refuse("%s is not a packed trace", path);
}
