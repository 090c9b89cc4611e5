#include "mm/replacement/progress.h"

#include "lib/panic.h"
#include "mm/structures/mapping.h"

/* An instruction may well fault on one page twice: to read it, and then to write it. */
#define INNOCENT_REPEATS 1

static struct space *token_holder;

static void take_token(struct space *space)
{
    while (token_holder && !hook_killed())
        hook_sleep(&token_holder);
    if (hook_killed())
        return;
    assert(!token_holder);
    token_holder = space;
}

static RARE void give_up_token(void)
{
    token_holder = NULL;
    hook_wake_all(&token_holder);
    frame_notify();
}

void progress_made(struct space *space)
{
    space->progress->repeats = space->progress->page_count = 0;
    if (token_holder == space)
        give_up_token();
}

static bool has_faulted_on(const struct progress *progress, vaddr_t page)
{
    for (uint32_t i = 0; i < progress->page_count; i++)
        if (progress->pages[i] == page)
            return true;
    return false;
}

/* Fingerprints can agree by chance, as all through a rep stosb. A seventh page shows progress. */
static void remember(struct space *space, vaddr_t page)
{
    if (space->progress->page_count == INSTRUCTION_PAGES)
        progress_made(space);
    space->progress->pages[space->progress->page_count++] = page;
}

static RARE void note_further_fault(struct space *space, vaddr_t page)
{
    /* A loop that changes no register looks like one instruction, and may fault on bits alone. */
    const struct mapping *mapping = mapping_find(space, page);
    if (mapping && frame_is_resident(mapping->vpage->frame))
        return;
    space->progress->quiet_ticks = 0;
    if (!has_faulted_on(space->progress, page)) {
        remember(space, page);
        return;
    }
    if (++space->progress->repeats > INNOCENT_REPEATS && token_holder != space)
        take_token(space);
}

void progress_note_fault(struct space *space, vaddr_t address, uint32_t fingerprint)
{
    struct progress *progress = space->progress;
    if (fingerprint == progress->fingerprint) {
        note_further_fault(space, ROUND_DOWN(address, PAGE_SIZE));
        return;
    }
    progress->fingerprint = fingerprint;
    progress->pages[0] = ROUND_DOWN(address, PAGE_SIZE);
    progress->page_count = 1;
    progress->repeats = progress->quiet_ticks = 0;
    if (token_holder == space)
        give_up_token();
}

/* One tick can strike between a fault and its restart. Two cannot. */
void progress_tick(struct space *space)
{
    if (++space->progress->quiet_ticks >= 2)
        progress_made(space);
}

bool progress_needs(const struct vpage *vpage)
{
    if (!token_holder)
        return false;
    const struct progress *progress = token_holder->progress;
    for (uint32_t i = 0; i < progress->page_count; i++) {
        const struct mapping *mapping = mapping_find(token_holder, progress->pages[i]);
        if (mapping && mapping->vpage == vpage)
            return true;
    }
    return false;
}
