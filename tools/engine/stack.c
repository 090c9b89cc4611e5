#include "tools/engine/stack.h"

#include <stdlib.h>
#include <string.h>

#include "replay/output.h"
#include "tools/engine/opt_frames.h"

/* Places are numbered from 1, like distances, so element 0 of each array is unused. */
struct stack {
    uint32_t depth, size; /* the places that there are, and those that are taken */
    uint32_t *pages;
    uint32_t *next_uses;       /* for OPT: that of the page in each place */
    struct opt_frames *frames; /* for OPT, if the trace has writes */
    uint32_t *writeback_steps; /* how many more there are with n frames than with n - 1 */

    /* For each page: */
    bool *is_held;
    uint32_t *dirty_from; /* the smallest memory that has held it since a write, or REPLAY_NONE */
};

static void *zeros(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory)
        refuse("out of memory for the stack of a sweep");
    return memory;
}

static void swap(uint32_t *left, uint32_t *right)
{
    uint32_t kept = *left;
    *left = *right;
    *right = kept;
}

/* Finds a place for a page that is not in the stack: a new one, or that just below the bottom. */
static uint32_t place_below(struct stack *stack)
{
    return stack->size < stack->depth ? ++stack->size : stack->depth + 1;
}

/* The page goes to the top, and those above it move down. Gives the place that it left. */
static uint32_t use_under_lru(struct stack *stack, uint32_t page)
{
    uint32_t place = 1;
    if (!stack->is_held[page])
        place = place_below(stack);
    else
        while (stack->pages[place] != page)
            place++;
    memmove(&stack->pages[2], &stack->pages[1], (place - 1) * sizeof *stack->pages);
    stack->pages[1] = page;
    return place;
}

/*
 * The page goes to the top, and the old top is carried down. It is the victim of each memory that
 * it passes, until it meets a page that is needed even later. Then that one is carried on.
 */
static uint32_t use_under_opt(struct stack *stack, uint32_t page, uint32_t now, uint32_t next_use)
{
    uint32_t *pages = stack->pages, *next_uses = stack->next_uses;
    if (!stack->is_held[page]) {
        uint32_t place = place_below(stack);
        pages[place] = page;
        next_uses[place] = now;
    }
    uint32_t carried = page, needed = next_use;
    for (uint32_t place = 1;;) {
        swap(&carried, &pages[place]);
        swap(&needed, &next_uses[place]);
        if (carried == page)
            return place;
        uint32_t first = place++;
        while (next_uses[place] <= needed && next_uses[place] != now)
            place++;
        if (stack->frames)
            opt_frames_replace(stack->frames, first, place,
                               needed == REPLAY_NONE ? needed : carried, page);
    }
}

/* A page at this distance has left each smaller memory, and was written if it was dirty there. */
static void count_writebacks(struct stack *stack, uint32_t page, uint32_t distance)
{
    if (stack->dirty_from[page] >= distance)
        return;
    stack->writeback_steps[stack->dirty_from[page]]++;
    stack->writeback_steps[distance]--;
    stack->dirty_from[page] = distance;
}

/* Counts for the pages that have left a memory and not yet come back. */
static void count_all_writebacks(struct stack *stack, uint32_t page_count)
{
    for (uint32_t place = 1; place <= stack->size; place++)
        count_writebacks(stack, stack->pages[place], place);
    for (uint32_t page = 0; page < page_count; page++)
        if (!stack->is_held[page])
            count_writebacks(stack, page, stack->depth + 1);
}

/* Makes one reference, and gives its distance. */
static uint32_t use(struct stack *stack, const struct trace *trace, const uint32_t *next_uses,
                    uint32_t time)
{
    uint32_t page = trace_page(trace, time);
    bool was_held = stack->is_held[page];
    if (stack->frames && !was_held)
        opt_frames_admit(stack->frames, page);
    uint32_t place =
        next_uses ? use_under_opt(stack, page, time, next_uses[time]) : use_under_lru(stack, page);
    stack->is_held[page] = true;
    if (place > stack->depth) {
        stack->is_held[stack->pages[place]] = false;
        if (stack->frames)
            opt_frames_forget(stack->frames, stack->pages[place]);
    }

    uint32_t distance = was_held ? place : stack->depth + 1;
    count_writebacks(stack, page, distance);
    if (trace_writes(trace, time))
        stack->dirty_from[page] = 1;
    if (next_uses && stack->frames && next_uses[time] == REPLAY_NONE) {
        opt_frames_retire(stack->frames, page, stack->dirty_from[page]);
        stack->dirty_from[page] = REPLAY_NONE;
    }
    return distance;
}

static struct stack open_stack(enum stack_order order, const struct trace *trace, uint32_t depth,
                               uint32_t *writebacks)
{
    struct stack stack = {
        .depth = depth,
        .pages = zeros(depth + 2, sizeof(uint32_t)),
        .next_uses = zeros(depth + 2, sizeof(uint32_t)),
        .writeback_steps = zeros(depth + 2, sizeof(uint32_t)),
        .is_held = zeros(trace->page_count, sizeof(bool)),
        .dirty_from = zeros(trace->page_count, sizeof(uint32_t)),
    };
    memset(stack.dirty_from, 0xff, trace->page_count * sizeof(uint32_t));
    if (order == STACK_OPT && trace_has_writes(trace))
        stack.frames = opt_frames_open(depth, trace->page_count, writebacks);
    return stack;
}

static void close_stack(struct stack *stack)
{
    if (stack->frames)
        opt_frames_close(stack->frames);
    free(stack->pages);
    free(stack->next_uses);
    free(stack->writeback_steps);
    free(stack->is_held);
    free(stack->dirty_from);
}

/* `times_at_size[n]` counts the references after which the stack had n pages. */
static void add_up(struct stack_counts *counts, const struct stack *stack,
                   const uint32_t *times_at_size, uint32_t references)
{
    uint32_t faults = references, writebacks = 0;
    uint32_t times_filled = references; /* those after which frame n was in use */
    for (uint32_t n = 1; n <= counts->depth; n++) {
        counts->faults[n] = faults -= counts->distances[n];
        counts->writebacks[n] += writebacks += stack->writeback_steps[n];
        counts->frame_sums[n] = counts->frame_sums[n - 1] + times_filled;
        times_filled -= times_at_size[n];
    }
}

struct stack_counts stack_count(enum stack_order order, struct trace *trace, uint32_t most_frames,
                                void (*each)(uint32_t distance))
{
    uint32_t depth = MIN(most_frames, trace->page_count);
    if (order == STACK_OPT && depth > STACK_MOST_OPT_FRAMES)
        refuse("the stack of opt has at most %u places, not %u", STACK_MOST_OPT_FRAMES, depth);
    struct stack_counts counts = {
        .depth = depth,
        .distances = zeros(depth + 2, sizeof(uint32_t)),
        .faults = zeros(depth + 2, sizeof(uint32_t)),
        .writebacks = zeros(depth + 2, sizeof(uint32_t)),
        .frame_sums = zeros(depth + 2, sizeof(uint64_t)),
    };
    struct stack stack = open_stack(order, trace, depth, counts.writebacks);
    const uint32_t *next_uses = order == STACK_OPT ? trace_next_uses(trace) : NULL;

    for (uint32_t time = 0; time < trace->warmup; time++) {
        use(&stack, trace, next_uses, time);
        counts.warm_pages = MAX(counts.warm_pages, trace_page(trace, time) + 1);
    }
    count_all_writebacks(&stack, trace->page_count);
    memset(stack.writeback_steps, 0, (depth + 2) * sizeof(uint32_t));
    memset(counts.writebacks, 0, (depth + 2) * sizeof(uint32_t));

    uint32_t *times_at_size = zeros(depth + 2, sizeof(uint32_t));
    for (uint32_t time = trace->warmup; time < trace->length; time++) {
        uint32_t distance = use(&stack, trace, next_uses, time);
        counts.distances[distance]++;
        times_at_size[stack.size]++;
        if (each)
            each(distance);
    }
    count_all_writebacks(&stack, trace->page_count);
    add_up(&counts, &stack, times_at_size, trace->length - trace->warmup);
    free(times_at_size);
    close_stack(&stack);
    return counts;
}

void stack_fill_run(const struct stack_counts *counts, struct trace *trace, struct run *run)
{
    uint32_t n = MIN(run->frames, counts->depth);
    run->trace = trace;
    run->references = trace->length - trace->warmup;
    run->faults = counts->faults[n];
    run->replacements = run->faults - (n - MIN(n, counts->warm_pages));
    run->writebacks = counts->writebacks[n];
    run->frame_sum = counts->frame_sums[n];
    run->peak_frames = n;
}

void stack_counts_free(struct stack_counts *counts)
{
    free(counts->distances);
    free(counts->faults);
    free(counts->writebacks);
    free(counts->frame_sums);
}
