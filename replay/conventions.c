/* Where books differ, a replay says which it has followed. docs/policies.md has them all. */
#include "replay/output.h"
#include "replay/show.h"

#define LONG_TRACE     1000 /* references */
#define TICK_PER_FRAME 4

/* An entry that ends in a colon stands for the policy with any parameters. */
static const struct {
    const char *spec, *text;
} conventions[] = {
    {"clock", "a page is loaded with r = 1. For r = 0, use clock:load=0."},
    {"clock:load=0", "a page is loaded with r = 0. For r = 1, use clock:load=1."},
    {"enhanced-clock", "the hand writes pages back. The other is enhanced-clock:passes=2."},
    {"enhanced-clock:passes=2", "seek 00, then 01. The other is enhanced-clock:passes=1."},
    {"lfu", "a tie goes to the least recently used. The other is lfu:ties=fifo."},
    {"lfu:ties=fifo", "a tie goes to the page loaded first. The other is lfu:ties=lru."},
    {"mfu", "a tie goes to the least recently used. The other is mfu:ties=fifo."},
    {"mfu:ties=fifo", "a tie goes to the page loaded first. The other is mfu:ties=lru."},
    {"ws:", "window=N spans N + 1 references. For N references, use ws:delta=N."},
    {"vmin:", "window=N is vmin:delta=N, and has the faults of ws:delta=N."},
};

const char *convention_of(const struct run *run)
{
    struct word spec = word_of(run->spec);
    for (size_t i = 0; i < COUNT_OF(conventions); i++) {
        struct word each = word_of(conventions[i].spec);
        if (each.text[each.length - 1] == ':' ? word_starts_with(spec, each.text)
                                              : word_is(spec, each.text))
            return conventions[i].text;
    }
    return "";
}

void convention_note_names(const char *specs)
{
    for (struct word rest = word_of(specs); rest.length;) {
        struct word spec = word_trimmed(word_take_until(&rest, ','));
        if (word_is_among(word_take_until(&spec, ':'), "second-chance second_chance"))
            note("second-chance is taken as clock, which looks only at r. If your notes mean the "
                 "algorithm on r and m, use enhanced-clock or enhanced-clock:passes=2");
    }
}

void convention_note_tick(const struct run *run, uint32_t references)
{
    struct word spec = word_of(run->spec);
    word_take_until(&spec, ':');
    if (references >= LONG_TRACE && !run->has_parameters && word_starts_with(spec, "tick="))
        note("%s has its default tick, which suits short strings. On a long trace it forgets too "
             "soon: try tick=%llu, which is %u times the frames",
             run->spec, (unsigned long long)run->frames * TICK_PER_FRAME, TICK_PER_FRAME);
}
