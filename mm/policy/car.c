/*
 * CAR, clock with adaptive replacement (Bansal and Modha, FAST 2004). Clock T1 holds pages that
 * have been seen once lately, and clock T2 those seen again. B1 and B2 remember what each evicted.
 * A fault on a page in B1 shows that T1 was too small, and one in B2 that T2 was; `target`, the
 * paper's p, moves to suit.
 *
 * What the paper leaves open:
 *   - Its ratios of B1 to B2 are rounded down.
 *   - The cache size c is the quota. It can change, and victims can be wanted while frames are
 *     free, so the histories are trimmed whenever they reach their bounds, and T1 gives the victim
 *     when T2 is empty.
 *   - A page that is freed, not evicted, enters no history.
 */
#include "mm/policy/parts/ghosts.h"
#include "mm/policy/parts/page_queue.h"

struct car {
    struct page_queue t1, t2; /* the first page is under the hand */
    struct ghosts b1, b2;
    uint32_t target; /* for the length of t1 */
};

struct car_page {
    struct list link;
    struct reuse reused;
    bool in_t2;
};

static struct car_page *state_of(struct page *page)
{
    return PAGE_STATE(struct car_page, page);
}

static struct page_queue *clock_of(struct car *car, struct page *page)
{
    return state_of(page)->in_t2 ? &car->t2 : &car->t1;
}

static void car_init(struct pool *pool)
{
    struct car *car = pool->state;
    queue_init(&car->t1);
    queue_init(&car->t2);
    ghosts_init(&car->b1);
    ghosts_init(&car->b2);
}

static void car_destroy(struct pool *pool)
{
    struct car *car = pool->state;
    ghosts_destroy(&car->b1);
    ghosts_destroy(&car->b2);
}

/* Makes room for a new page: T1 and B1 may hold c pages, and all four lists 2c. */
static void trim_histories(struct car *car, uint32_t c)
{
    while (car->b1.count && car->t1.length + car->b1.count >= c)
        ghosts_forget(&car->b1, ghosts_oldest(&car->b1));
    while (car->b2.count &&
           car->t1.length + car->t2.length + car->b1.count + car->b2.count >= 2 * c)
        ghosts_forget(&car->b2, ghosts_oldest(&car->b2));
}

static void car_in(struct pool *pool, struct page *page)
{
    struct car *car = pool->state;
    struct ghost *in_b1 = ghosts_find(&car->b1, page->id);
    struct ghost *in_b2 = ghosts_find(&car->b2, page->id);
    if (in_b1) {
        car->target = MIN(car->target + MAX(1, car->b2.count / car->b1.count), pool->quota);
        ghosts_forget(&car->b1, in_b1);
    } else if (in_b2) {
        car->target -= MIN(car->target, MAX(1, car->b1.count / car->b2.count));
        ghosts_forget(&car->b2, in_b2);
    } else {
        trim_histories(car, pool->quota);
    }
    state_of(page)->in_t2 = in_b1 || in_b2;
    queue_push_back(clock_of(car, page), page);
}

static void car_used(struct pool *pool, struct page *page)
{
    reuse_note(&state_of(page)->reused);
}

static void car_preset(struct pool *pool, struct page *page)
{
    reuse_preset(&state_of(page)->reused, page);
}

static void car_out(struct pool *pool, struct page *page, bool evicted)
{
    struct car *car = pool->state;
    queue_remove(clock_of(car, page), page);
    if (evicted)
        ghosts_add(state_of(page)->in_t2 ? &car->b2 : &car->b1, page->id, NULL, 0);
}

static struct page *car_victim(struct pool *pool)
{
    struct car *car = pool->state;
    for (;;) {
        bool from_t1 = car->t1.length >= MAX(1, car->target) || car->t2.length == 0;
        struct page *page = queue_first(from_t1 ? &car->t1 : &car->t2);
        if (!reuse_take(&state_of(page)->reused))
            return page;
        queue_remove(clock_of(car, page), page);
        state_of(page)->in_t2 = true;
        queue_push_back(&car->t2, page);
    }
}

static bool car_check(struct pool *pool)
{
    struct car *car = pool->state;
    return queues_hold_pool(&car->t1, &car->t2, pool);
}

static void car_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "T%d,%d", 1 + state_of(page)->in_t2, state_of(page)->reused.set);
}

static struct page *car_next(struct pool *pool, struct page *page)
{
    struct car *car = pool->state;
    return queues_next(&car->t1, &car->t2, page);
}

static void car_explain(struct pool *pool, struct page *page, char *text, size_t size)
{
    struct car *car = pool->state;
    format(text, size, "T1 holds %u against a target of %u, and it is first in T%d with r = 0",
           car->t1.length, car->target, 1 + state_of(page)->in_t2);
}

POLICY(car) = {
    .name = "car",
    .summary = "two clocks, for recency and frequency, that adapt their shares",
    .state_size = sizeof(struct car),
    .init = car_init,
    .destroy = car_destroy,
    .page_in = car_in,
    .page_used = car_used,
    .preset = car_preset,
    .page_out = car_out,
    .victim = car_victim,
    .check = car_check,
    .describe = car_describe,
    .legend = "its clock, r bit",
    .next_in_order = car_next,
    .order = "clocks",
    .order_legend = "T1, then T2, each from its hand",
    .explain = car_explain,
};
