/*
 * CLOCK-Pro (Jiang, Chen and Zhang, USENIX 2005). A page is judged by the distance between two of
 * its uses. A new page is cold, and on test until the hot hand passes it; the test goes on after
 * eviction. If it is used again on test, it has done better than the oldest hot page, and turns
 * hot. Only cold pages are evicted. Each test that is passed raises the cold pages' share of the
 * frames by one, and each that runs out lowers it.
 *
 * The paper has one ring and three hands. Here the ring is cut into a queue for each hand, so no
 * hand steps over another's pages, and a stamp gives each page's place in the whole ring:
 *
 *     hot       hot pages                      the hot hand is at the first
 *     cold      resident cold pages            the cold hand is at the first
 *     ghosts    evicted pages, still on test   the test hand is at the first
 *
 * What the paper leaves open:
 *   - The cold target starts at its least, 1% of the frames or one, and leaves one frame hot.
 *   - Until the first eviction, new pages are hot while there is room for them, as in LIRS.
 *   - The faulting reference does not set the reference bit.
 *   - An immediate repeat of that reference does. The authors' simulator skips such repeats.
 *   - A cold page that is used again when not on test starts a new test.
 *   - A hot page that turns cold goes to the back of the cold pages, and is not on test.
 *   - The end of a resident page's test is counted when the cold hand reaches that page.
 */
#include "mm/policy/parts/ghosts.h"
#include "mm/policy/parts/page_queue.h"

struct clock_pro {
    struct page_queue hot, cold;
    struct ghosts ghosts; /* the one note is the stamp */
    uint32_t stamps;      /* the latest given */
    uint32_t cold_target;
    bool has_evicted;
};

struct pro_page {
    struct list link;
    uint32_t stamp;
    struct reuse reused;
    bool hot, tested; /* `tested`: a test was begun, and its end has not been counted */
};

static struct pro_page *state_of(struct page *page)
{
    return PAGE_STATE(struct pro_page, page);
}

static struct page_queue *queue_of(struct clock_pro *pro, struct page *page)
{
    return state_of(page)->hot ? &pro->hot : &pro->cold;
}

/* Puts a page at the head of the ring, the place that the hands reach last. */
static void enter(struct clock_pro *pro, struct page *page, bool hot, bool tested)
{
    state_of(page)->stamp = ++pro->stamps;
    state_of(page)->hot = hot;
    state_of(page)->tested = tested;
    queue_push_back(queue_of(pro, page), page);
}

static void move(struct clock_pro *pro, struct page *page, bool hot, bool tested)
{
    queue_remove(queue_of(pro, page), page);
    enter(pro, page, hot, tested);
}

static bool hot_hand_has_passed(struct clock_pro *pro, uint32_t stamp)
{
    return pro->hot.length && (int32_t)(stamp - state_of(queue_first(&pro->hot))->stamp) < 0;
}

static void adapt(struct pool *pool, int change)
{
    struct clock_pro *pro = pool->state;
    int frames = (int)pool->quota;
    int target = MIN((int)pro->cold_target + change, frames - 1);
    pro->cold_target = (uint32_t)MAX(target, MAX(1, frames / 100));
}

/* The hot hand stops once it has turned one page cold. */
static void run_hot_hand(struct clock_pro *pro)
{
    while (reuse_take(&state_of(queue_first(&pro->hot))->reused))
        move(pro, queue_first(&pro->hot), true, false);
    move(pro, queue_first(&pro->hot), false, false);
}

/* Holds the hot pages to their share, and the ghosts to one for each frame. */
static void balance(struct pool *pool)
{
    struct clock_pro *pro = pool->state;
    while (pro->hot.length && pro->hot.length + pro->cold_target > pool->quota)
        run_hot_hand(pro);
    for (struct ghost *ghost; (ghost = ghosts_oldest(&pro->ghosts));) {
        if (pro->ghosts.count <= pool->quota && !hot_hand_has_passed(pro, ghost->notes[0]))
            break;
        ghosts_forget(&pro->ghosts, ghost);
        adapt(pool, -1);
    }
}

static void pro_init(struct pool *pool)
{
    struct clock_pro *pro = pool->state;
    queue_init(&pro->hot);
    queue_init(&pro->cold);
    ghosts_init(&pro->ghosts);
    adapt(pool, 0);
}

static void pro_destroy(struct pool *pool)
{
    struct clock_pro *pro = pool->state;
    ghosts_destroy(&pro->ghosts);
}

static void pro_in(struct pool *pool, struct page *page)
{
    struct clock_pro *pro = pool->state;
    struct ghost *ghost = ghosts_find(&pro->ghosts, page->id);
    bool hot = ghost || (!pro->has_evicted && pro->hot.length + pro->cold_target < pool->quota);
    if (ghost) {
        ghosts_forget(&pro->ghosts, ghost);
        adapt(pool, +1);
    }
    enter(pro, page, hot, !hot);
    balance(pool);
}

static void pro_used(struct pool *pool, struct page *page)
{
    reuse_note(&state_of(page)->reused);
}

static void pro_preset(struct pool *pool, struct page *page)
{
    reuse_preset(&state_of(page)->reused, page);
}

static void pro_out(struct pool *pool, struct page *page, bool evicted)
{
    struct clock_pro *pro = pool->state;
    queue_remove(queue_of(pro, page), page);
    pro->has_evicted |= evicted;
    if (evicted && state_of(page)->tested)
        ghosts_add(&pro->ghosts, page->id, &state_of(page)->stamp, 1);
}

/* The cold hand. */
static struct page *pro_victim(struct pool *pool)
{
    struct clock_pro *pro = pool->state;
    for (;;) {
        if (pro->cold.length == 0)
            run_hot_hand(pro);
        struct page *page = queue_first(&pro->cold);
        struct pro_page *state = state_of(page);
        if (state->tested && hot_hand_has_passed(pro, state->stamp)) {
            state->tested = false;
            adapt(pool, -1);
        }
        if (!reuse_take(&state->reused))
            return page;
        if (state->tested) {
            move(pro, page, true, false);
            adapt(pool, +1);
            balance(pool);
        } else {
            move(pro, page, false, true);
        }
    }
}

static bool pro_check(struct pool *pool)
{
    struct clock_pro *pro = pool->state;
    return queues_hold_pool(&pro->cold, &pro->hot, pool);
}

static void pro_describe(struct pool *pool, struct page *page, char *text, size_t size)
{
    struct pro_page *state = state_of(page);
    bool on_test = state->tested && !hot_hand_has_passed(pool->state, state->stamp);
    format(text, size, "%c%d", state->hot ? 'H' : on_test ? 'T' : 'C', state->reused.set);
}

static void pro_explain(struct pool *pool, struct page *page, char *text, size_t size)
{
    format(text, size, "it is the first cold page that the cold hand found with r = 0%s",
           state_of(page)->tested ? "; its test goes on" : "");
}

POLICY(clock_pro) = {
    .name = "clock-pro",
    .summary = "keeps pages whose uses come close together, and resists scans and loops",
    .state_size = sizeof(struct clock_pro),
    .init = pro_init,
    .destroy = pro_destroy,
    .page_in = pro_in,
    .page_used = pro_used,
    .preset = pro_preset,
    .page_out = pro_out,
    .victim = pro_victim,
    .check = pro_check,
    .describe = pro_describe,
    .legend = "Hot, Cold or cold on Test, and the r bit",
    .explain = pro_explain,
    .when_sampled = "hears of uses late, from samples, so on a loop it can keep other pages hot "
                    "than its replay does, and fault more",
};
