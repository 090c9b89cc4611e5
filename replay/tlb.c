#include "replay/tlb.h"

#include "lib/replay_abi.h"
#include "lib/string.h"
#include "replay/output.h"

/* Both are REPLAY_NONE in a page without an entry. */
struct link {
    uint32_t older, newer;
};

const char *tlb_in_words(const struct tlb_shape *shape)
{
    static char text[64];
    format(text, sizeof text, "%s, %u entr%s", shape->fifo ? "FIFO" : "LRU", shape->entries,
           shape->entries == 1 ? "y" : "ies");
    if (tlb_sets(shape) > 1)
        format_append(text, sizeof text, " in %u sets of %u", tlb_sets(shape), shape->ways);
    return text;
}

void tlb_check(const struct tlb_shape *shape, const struct trace *trace)
{
    uint64_t number;
    for (uint32_t page = 0; tlb_sets(shape) > 1 && page < trace->page_count; page++)
        if (!trace_number(trace, page, &number))
            refuse("--tlb-ways finds a page's set from its number, and page %s has none",
                   word_quoted(word_of(trace_name(trace, page))));
}

static uint32_t set_of(const struct tlb *tlb, uint32_t page)
{
    uint64_t number;
    uint32_t sets = tlb_sets(&tlb->shape);
    return sets > 1 && trace_number(tlb->trace, page, &number) ? (uint32_t)(number % sets) : 0;
}

/* The link that stands for both ends of a set's list. */
static uint32_t head_of(const struct tlb *tlb, uint32_t set)
{
    return tlb->trace->page_count + set;
}

void tlb_open(struct tlb *tlb, const struct tlb_shape *shape, const struct trace *trace)
{
    *tlb = (struct tlb){.shape = *shape, .trace = trace};
    uint32_t sets = tlb_sets(shape);
    buffer_fill(&tlb->taken, sets * sizeof(uint32_t), 0);
    struct link *links = buffer_fill(&tlb->links, head_of(tlb, sets) * sizeof *links, 0xff);
    for (uint32_t head = head_of(tlb, 0); head < head_of(tlb, sets); head++)
        links[head] = (struct link){head, head};
}

static bool has_entry(const struct tlb *tlb, uint32_t page)
{
    return ((const struct link *)tlb->links.data)[page].older != REPLAY_NONE;
}

static void remove_entry(struct tlb *tlb, uint32_t page, uint32_t set)
{
    struct link *links = tlb->links.data;
    struct link link = links[page];
    links[link.older].newer = link.newer;
    links[link.newer].older = link.older;
    links[page] = (struct link){REPLAY_NONE, REPLAY_NONE};
    ((uint32_t *)tlb->taken.data)[set]--;
}

static void add_entry(struct tlb *tlb, uint32_t page, uint32_t set)
{
    struct link *links = tlb->links.data;
    uint32_t head = head_of(tlb, set);
    uint32_t newest = links[head].older;
    links[page] = (struct link){newest, head};
    links[newest].newer = links[head].older = page;
    ((uint32_t *)tlb->taken.data)[set]++;
}

void tlb_drop(struct tlb *tlb, uint32_t page)
{
    if (page >= tlb->trace->page_count || !has_entry(tlb, page))
        return;
    remove_entry(tlb, page, set_of(tlb, page));
    *(uint32_t *)buffer_extend(&tlb->dropped, sizeof page) = page;
}

bool tlb_use(struct tlb *tlb, uint32_t page)
{
    bool hit = has_entry(tlb, page);
    tlb->set = set_of(tlb, page);
    tlb->replaced = REPLAY_NONE;
    if (hit && tlb->shape.fifo)
        return true;
    if (hit) {
        remove_entry(tlb, page, tlb->set);
    } else if (((uint32_t *)tlb->taken.data)[tlb->set] == tlb->shape.ways) {
        tlb->replaced = tlb_next(tlb, REPLAY_NONE);
        remove_entry(tlb, tlb->replaced, tlb->set);
    }
    add_entry(tlb, page, tlb->set);
    return hit;
}

uint32_t tlb_next(const struct tlb *tlb, uint32_t page)
{
    uint32_t head = head_of(tlb, tlb->set);
    uint32_t next = ((const struct link *)tlb->links.data)[page == REPLAY_NONE ? head : page].newer;
    return next == head ? REPLAY_NONE : next;
}

void tlb_close(struct tlb *tlb)
{
    buffer_free(&tlb->links);
    buffer_free(&tlb->taken);
    buffer_free(&tlb->dropped);
}
