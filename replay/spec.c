#include "replay/spec.h"

#include "replay/buffer.h"
#include "replay/output.h"

static const char *const tie_words[] = {"lru", "fifo"};

/* Gives the SPEC with the value of its ties, if it has any, as a word or else as a number. */
static const char *respell(struct word spec, bool as_word)
{
    static struct buffer text;
    struct word value = spec;
    bool has_ties = word_is_among(word_take_until(&value, '='), "lfu:ties mfu:ties");
    text.size = 0;
    buffer_print(&text, "%.*s", (int)(spec.length - (has_ties ? value.length : 0)), spec.text);
    if (!has_ties)
        return buffer_text(&text);
    for (uint32_t i = 0; i < COUNT_OF(tie_words); i++) {
        char number[] = {(char)('0' + i), '\0'};
        if (word_is(value, tie_words[i]) || word_is(value, number)) {
            buffer_print(&text, "%s", as_word ? tie_words[i] : number);
            return buffer_text(&text);
        }
    }
    refuse("policy %.3s: ties must be lru or fifo, not %s", spec.text, word_quoted(value));
}

const char *spec_for_engine(struct word typed)
{
    return respell(typed, false);
}

const char *spec_for_people(const char *spec)
{
    return respell(word_of(spec), true);
}
