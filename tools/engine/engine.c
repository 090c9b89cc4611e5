/*
 * The host engine: the kernel's pools and policies, with a record for each page in place of page
 * tables, frames and swap.
 */
#include "replay/engine.h"

#include <stdio.h>
#include <stdlib.h>

#include "mm/replay/replay_log.h"
#include "replay/output.h"

struct host_page {
    struct page page;
    bool resident, referenced, modified;
};

const struct engine engine = {"host", .progress_every = 1u << 22};

static struct replay_log replay;
static struct host_page *pages;
static uint32_t page_count;

static struct host_page *host_page(struct page *page)
{
    return CONTAINER_OF(page, struct host_page, page);
}

bool page_exists(const struct page *page)
{
    uintptr_t offset = (uintptr_t)page - (uintptr_t)&pages->page;
    return offset < page_count * sizeof *pages && offset % sizeof *pages == 0;
}

bool page_referenced(struct page *page)
{
    return host_page(page)->referenced;
}

bool page_modified(struct page *page)
{
    return host_page(page)->modified;
}

void page_clear_referenced(struct page *page)
{
    host_page(page)->referenced = false;
}

void page_clean(struct page *page)
{
    if (page_modified(page))
        replay_log_event(&replay, REPLAY_WRITTEN, page);
    host_page(page)->modified = false;
}

void *policy_alloc(size_t size)
{
    return calloc(1, size);
}

void policy_free(void *memory)
{
    free(memory);
}

static void put_on_stream(char c, void *stream)
{
    fputc(c, stream);
}

/* The kernel's formatter, so that a conversion gives the same text in both engines. */
void policy_printf(const char *text, ...)
{
    va_list args;
    va_start(args, text);
    progress_clear();
    format_to(put_on_stream, stderr, text, args);
    va_end(args);
}

static uint32_t number_of(struct page *page)
{
    return (uint32_t)(host_page(page) - pages);
}

static struct policy_spec parse_spec(const char *text)
{
    struct policy_spec spec;
    char why[2 * MESSAGE_SIZE];
    if (!policy_spec_parse(text, &spec, why, sizeof why))
        refuse("%s", why);
    return spec;
}

void engine_find_policy(const char *text, struct replay_policy *policy)
{
    struct policy_spec spec = parse_spec(text);
    replay_describe_policy(&spec, policy);
}

uintptr_t engine_start(const struct replay_setup *setup)
{
    struct policy_spec spec = parse_spec(setup->spec);
    page_count = setup->pages;
    pages = calloc(page_count, sizeof *pages);
    struct pool *pool = pool_create(&spec, setup->frames, setup->seed);
    if (!pages || !pool || !replay_log_open(&replay, pool, setup, number_of))
        refuse("out of memory for %u pages", setup->pages);
    return 0;
}

static void evict(struct page *page)
{
    replay_log_event(&replay, REPLAY_EVICTED, page);
    page_clean(page);
    pool_remove(replay.pool, page, EVICTED);
    host_page(page)->resident = false;
}

static void fault(struct host_page *wanted)
{
    replay.step.faults++;
    if (replay.pool->pages == replay.pool->quota)
        evict(pool_victim(replay.pool));
    *wanted = (struct host_page){.page.id = number_of(&wanted->page), .resident = true};
    if (!pool_add(replay.pool, &wanted->page))
        refuse("out of memory for %u frames", replay.pool->pages + 1);
}

void engine_reference(uint32_t number, bool write, uint32_t next_use, uint32_t preset,
                      struct replay_step *step)
{
    struct host_page *page = &pages[number];
    if (!page->resident)
        fault(page);
    page->referenced = true;
    page->modified |= write;

    replay.pool->next_use = next_use;
    if (preset) {
        replay_log_preset(&replay, &page->page, preset);
    } else {
        pool_used(replay.pool, &page->page);
        pool_tick(replay.pool, 1);
    }
    for (struct page *surplus; (surplus = pool_surplus(replay.pool));)
        evict(surplus);
    replay_log_finish_step(&replay);
    *step = replay.step;
}

void engine_view(struct replay_slot *slots, struct replay_event *events)
{
    if (slots)
        replay_log_view(&replay, slots);
    for (uint32_t i = 0; i < replay.step.event_count; i++)
        events[i] = replay.events[i];
}

void engine_stop(void)
{
    pool_for_each(page, replay.pool)
        pool_remove(replay.pool, page, NOT_EVICTED);
    pool_destroy(replay.pool);
    replay_log_close(&replay);
    free(pages);
}
