/*
 * The two lists of Linux 2.6. Uses move a page to the right, and scans move it to the left:
 *
 *                  use                use          use
 *     inactive  <------->  inactive  ----->  active  <------->  active
 *      |   ^       scan    referenced          |        scan    referenced
 *      v   +---------------- scan -------------+
 *    victim
 *
 * What that description leaves open:
 *   - A page enters as inactive, and the faulting reference is its first use.
 *   - Scans happen only when a victim is wanted. The active list is scanned first, for as long as
 *     it is the longer of the two; then the inactive list, until a victim is found.
 *   - A scan takes the oldest page of its list. A page that changes list, or loses its flag to a
 *     scan, becomes the newest of its list. Setting the flag moves nothing.
 *   - Anonymous and file pages share the lists.
 */
#include "mm/policy/parts/page_queue.h"

struct two_list {
    struct page_queue inactive, active; /* oldest first */
};

struct two_list_page {
    struct list link;
    bool active, referenced;
};

static struct two_list_page *state_of(struct page *page)
{
    return PAGE_STATE(struct two_list_page, page);
}

static struct page_queue *list_of(struct two_list *lists, struct page *page)
{
    return state_of(page)->active ? &lists->active : &lists->inactive;
}

/* Makes the page the newest of a list, and clears its flag. */
static void move(struct two_list *lists, struct page *page, bool active)
{
    queue_remove(list_of(lists, page), page);
    state_of(page)->active = active;
    state_of(page)->referenced = false;
    queue_push_back(list_of(lists, page), page);
}

static void two_list_init(struct pool *pool)
{
    struct two_list *lists = pool->state;
    queue_init(&lists->inactive);
    queue_init(&lists->active);
}

static void two_list_in(struct pool *pool, struct page *page)
{
    queue_push_back(list_of(pool->state, page), page);
}

static void two_list_used(struct pool *pool, struct page *page)
{
    if (state_of(page)->referenced && !state_of(page)->active)
        move(pool->state, page, true);
    else
        state_of(page)->referenced = true;
}

static void two_list_out(struct pool *pool, struct page *page, bool evicted)
{
    queue_remove(list_of(pool->state, page), page);
}

static struct page *two_list_victim(struct pool *pool)
{
    struct two_list *lists = pool->state;
    while (lists->active.length > lists->inactive.length) {
        struct page *page = queue_first(&lists->active);
        move(lists, page, state_of(page)->referenced);
    }
    while (state_of(queue_first(&lists->inactive))->referenced)
        move(lists, queue_first(&lists->inactive), false);
    return queue_first(&lists->inactive);
}

static bool two_list_is_active(struct page *page)
{
    return state_of(page)->active;
}

static bool two_list_check(struct pool *pool)
{
    struct two_list *lists = pool->state;
    return queues_hold_pool(&lists->inactive, &lists->active, pool);
}

static void two_list_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "%c%d", state_of(page)->active ? 'A' : 'I', state_of(page)->referenced);
}

static struct page *two_list_next(struct pool *pool, struct page *page)
{
    struct two_list *lists = pool->state;
    return queues_next(&lists->inactive, &lists->active, page);
}

POLICY(two_list) = {
    .name = "two-list",
    .summary = "the active and inactive lists of Linux 2.6",
    .state_size = sizeof(struct two_list),
    .init = two_list_init,
    .page_in = two_list_in,
    .page_used = two_list_used,
    .page_out = two_list_out,
    .victim = two_list_victim,
    .is_active = two_list_is_active,
    .check = two_list_check,
    .describe = two_list_describe,
    .legend = "Active or Inactive, and the referenced flag",
    .next_in_order = two_list_next,
    .order = "lists",
    .order_legend = "inactive, then active, each with its oldest on top",
    .reason = "it is the oldest inactive page without the referenced flag",
};
