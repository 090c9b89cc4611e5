/*
 * Drives every policy as the kernel does on ordinary programs, under the sanitizers: uses that are
 * reported late or never, pages that leave at any moment, victims that are put back, a changing
 * quota, and allocations that fail. The pool is checked after each operation.
 *
 *     fuzz-policies SEED OPERATIONS
 */
#include <stdio.h>
#include <stdlib.h>

#include "lib/panic.h"
#include "lib/random.h"
#include "mm/support/pool.h"

#define PAGES 150

struct test_page {
    struct page page;
    bool referenced, modified;
};

static uint32_t random_state;
static bool memory_is_short;
/* Each resident page is a block of its own, so that a policy's stale pointer is caught. */
static struct test_page *resident[PAGES];

void panic(const char *text, ...)
{
    va_list args;
    va_start(args, text);
    vfprintf(stderr, text, args);
    va_end(args);
    abort();
}

static uint32_t any_below(uint32_t limit)
{
    return random_below(&random_state, limit);
}

bool page_exists(const struct page *page)
{
    for (uint32_t id = 0; id < PAGES; id++)
        if ((const void *)resident[id] == page)
            return true;
    return false;
}

bool page_referenced(struct page *page)
{
    return ((struct test_page *)page)->referenced;
}

bool page_modified(struct page *page)
{
    return ((struct test_page *)page)->modified;
}

void page_clear_referenced(struct page *page)
{
    ((struct test_page *)page)->referenced = false;
}

void page_clean(struct page *page)
{
    ((struct test_page *)page)->modified = false;
}

void *policy_alloc(size_t size)
{
    return memory_is_short && any_below(2) ? NULL : calloc(1, size);
}

void policy_free(void *memory)
{
    free(memory);
}

void policy_printf(const char *text, ...)
{
}

static void remove_page(struct pool *pool, struct page *page, bool evicted)
{
    pool_remove(pool, page, evicted ? EVICTED : NOT_EVICTED);
    resident[page->id] = NULL;
    free(page);
}

static void add_page(struct pool *pool, uint32_t id)
{
    uint32_t lowest_empty = 0;
    while (lowest_empty < pool->slot_count && pool->slots[lowest_empty])
        lowest_empty++;
    struct test_page *added = calloc(1, sizeof *added);
    added->page.id = id;
    if (pool_add(pool, &added->page)) {
        assert(added->page.slot == lowest_empty);
        resident[id] = added;
    } else {
        assert(memory_is_short);
        free(added);
    }
}

static void touch(struct pool *pool, uint32_t id)
{
    while (!resident[id] && pool->pages >= MAX(1, pool->quota))
        remove_page(pool, pool_victim(pool), true);
    if (!resident[id])
        add_page(pool, id);
    if (resident[id]) {
        resident[id]->referenced = true;
        resident[id]->modified |= any_below(3) == 0;
    }
}

static void sample(struct pool *pool)
{
    pool_for_each(page, pool)
        if (page_referenced(page) && any_below(4))
            pool_used(pool, page);
    if (any_below(2))
        return;
    pool_tick(pool, 1 + any_below(60));
    for (struct page *page; (page = pool_surplus(pool));)
        remove_page(pool, page, true);
}

static void operate(struct pool *pool)
{
    uint32_t choice = any_below(1000);
    uint32_t id = any_below(1 + any_below(PAGES));
    if (choice < 800) {
        touch(pool, id);
    } else if (choice < 860) {
        sample(pool);
    } else if (choice < 920 && resident[id]) {
        remove_page(pool, &resident[id]->page, any_below(2));
    } else if (choice < 990 && pool->pages) {
        remove_page(pool, pool_victim(pool), any_below(4));
    } else if (choice >= 990 && choice < 995) {
        pool->quota = any_below(1 + any_below(PAGES));
    } else if (choice >= 995) {
        memory_is_short = any_below(4) == 0;
    }
}

static void drive(const struct policy *policy, uint32_t operations, bool least)
{
    struct policy_spec spec = {policy};
    for (int i = 0; i < POLICY_MAX_PARAMS; i++)
        spec.params[i] = least ? policy->params[i].least : policy->params[i].initial;
    memory_is_short = false;
    struct pool *pool = pool_create(&spec, 70, random_state);
    for (uint32_t i = 0; i < operations; i++) {
        operate(pool);
        pool_check(pool);
    }
    pool_for_each(page, pool) {
        pool_remove(pool, page, NOT_EVICTED);
        pool_check(pool);
    }
    pool_destroy(pool);
    for (uint32_t id = 0; id < PAGES; id++) {
        free(resident[id]);
        resident[id] = NULL;
    }
}

int main(int argc, char **argv)
{
    assert(argc == 3);
    random_state = (uint32_t)strtoul(argv[1], NULL, 10);
    for (const struct policy *policy = policy_next(NULL); policy; policy = policy_next(policy)) {
        if (policy->needs_future)
            continue;
        printf("%s\n", policy->name);
        fflush(stdout);
        drive(policy, (uint32_t)strtoul(argv[2], NULL, 10), false);
        drive(policy, (uint32_t)strtoul(argv[2], NULL, 10), true);
        if (policy_variant(policy))
            drive(policy_variant(policy), (uint32_t)strtoul(argv[2], NULL, 10), false);
    }
    return 0;
}
