/*
 * VMIN (Prieve and Fabry, 1976), the optimal variable allocation: the working set, looking ahead.
 * A page stays after a use only if its next use is within the window. Otherwise it leaves as soon
 * as another page is referenced.
 */
#include "mm/policy/policy.h"

struct vmin {
    struct page *latest;  /* the page of the latest reference */
    struct page *leaving; /* the one before it, if that is not needed in time */
};

/* How long after its last use the page is used again, or NEVER. */
static uint32_t *gap(struct page *page)
{
    return PAGE_STATE(uint32_t, page);
}

static void vmin_used(struct pool *pool, struct page *page)
{
    struct vmin *vmin = pool->state;
    if (vmin->latest && vmin->latest != page && *gap(vmin->latest) > pool->params[0])
        vmin->leaving = vmin->latest;
    vmin->latest = page;
    *gap(page) = pool->next_use == NEVER ? NEVER : pool->next_use - pool->now;
}

static void vmin_out(struct pool *pool, struct page *page, bool evicted)
{
    struct vmin *vmin = pool->state;
    if (vmin->latest == page)
        vmin->latest = NULL;
    if (vmin->leaving == page)
        vmin->leaving = NULL;
}

static struct page *vmin_surplus(struct pool *pool)
{
    struct vmin *vmin = pool->state;
    return vmin->leaving;
}

/* If memory runs out, the page with the longest wait goes: a smaller window would drop it first. */
static struct page *vmin_victim(struct pool *pool)
{
    struct page *victim = NULL;
    pool_for_each(page, pool)
        if (!victim || *gap(page) > *gap(victim))
            victim = page;
    return victim;
}

static void vmin_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    if (*gap(page) == NEVER)
        format(text, size, "-");
    else
        format(text, size, "%u", *gap(page));
}

POLICY(vmin) = {
    .name = "vmin",
    .summary = "keeps the pages that will be used again within the window",
    .params = {{"window", "longest wait for which a page stays", 100, 0, LONGEST_TIME,
                .other_name = "delta"}},
    .state_size = sizeof(struct vmin),
    .needs_future = true,
    .page_used = vmin_used,
    .page_out = vmin_out,
    .victim = vmin_victim,
    .surplus = vmin_surplus,
    .describe = vmin_describe,
    .legend = "distance from its last use to its next, or - for never",
    .reason = "it is not used again within the window",
};
