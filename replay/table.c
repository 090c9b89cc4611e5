/*
 * The table that a lecturer draws, with a column for each reference:
 *
 *     time        1      2      3
 *     reference   a      b      c
 *     -------------------------------
 *     frame 0    >a(1)* >a(1)   c(1)*        > the hand, (1) the policy's state, * just loaded
 *     frame 1            b(1)* >b(0)
 *     -------------------------------
 *     fault       F      F      F
 *     victim                    a
 */
#include "lib/string.h"
#include "replay/output.h"
#include "replay/processes.h"
#include "replay/show.h"

#define LEAST_LABEL_WIDTH 10
#define MOST_EMPTY_FRAMES 16 /* frames that are drawn even if the pages cannot fill them */
#define LEAST_WIDTH       2
#define QUIZ_WIDTH        3 /* room to write in */

enum row {
    ROW_TIME,
    ROW_ADDRESS,
    ROW_REFERENCE,
    ROW_OFFSET,
    ROW_TLB,
    ROW_FAULT,
    ROW_VICTIM,
    ROW_WRITTEN,
    ROW_SIZE,
    ROW_IN_FRAME,
    ROW_PHYSICAL,
    ROW_FRAME
};

/* Its cells are the rows above, then one for each slot, then one for each place in the order. */
struct column {
    uint32_t first_cell, slots, ranks, width;
};

/* Columns of the block that is being filled, where each cell starts, and the cells' text. */
static struct buffer columns, starts, text;
static uint32_t label_width, block_width;

static uint32_t cell_count(void)
{
    return (uint32_t)(starts.size / sizeof(uint32_t));
}

static const char *cell_text(uint32_t cell)
{
    return (char *)text.data + ((uint32_t *)starts.data)[cell];
}

/* Ends the cell before, and starts one. The hand has a place of its own in front of every cell. */
static void begin_cell(const struct run *run, bool under_hand)
{
    buffer_print(&text, "%c", '\0');
    *(uint32_t *)buffer_extend(&starts, sizeof(uint32_t)) = (uint32_t)text.size;
    if (run->policy.shows_hand && (under_hand || !cells_wanted))
        buffer_print(&text, under_hand ? ">" : " ");
}

static void add_cell(const struct run *run, const char *content)
{
    begin_cell(run, false);
    buffer_print(&text, "%s", content);
}

static void add_pages_cell(const struct run *run, struct page_list list)
{
    begin_cell(run, false);
    for (uint32_t i = 0; i < list.count; i++)
        buffer_print(&text, "%s%s", i ? "," : "", trace_name(run->trace, list.pages[i]));
}

static void add_slot_cell(const struct run *run, const struct snapshot *snapshot, uint32_t number)
{
    const struct replay_slot *slot = &snapshot->slots[number];
    begin_cell(run, number == snapshot->step.hand);
    if (slot->page == REPLAY_NONE)
        return;
    buffer_print(&text, "%s", trace_name(run->trace, slot->page));
    if (slot->state[0])
        buffer_print(&text, "(%s)", slot->state);
    if (snapshot->fault && slot->page == snapshot->page)
        buffer_print(&text, "*");
}

/* The time, and the reference as it was given. Its page is an answer if it is an address. */
static void add_question_cells(const struct run *run, const struct snapshot *snapshot)
{
    const char *access = snapshot->write ? ":w" : "";
    begin_cell(run, false);
    buffer_print(&text, "%u", snapshot->time);
    begin_cell(run, false);
    if (snapshot->address)
        buffer_print(&text, "%s%s", snapshot->address->typed, access);
    begin_cell(run, false);
    if (snapshot->time > 0 && !(snapshot->address && run->command->quiz))
        buffer_print(&text, "%s%s", trace_name(run->trace, snapshot->page),
                     snapshot->address ? "" : access);
}

static struct column make_column(const struct run *run, const struct snapshot *whole)
{
    static const struct snapshot withheld;
    const struct snapshot *snapshot = run->command->quiz && whole->time > 0 ? &withheld : whole;
    struct column column = {cell_count(), snapshot->step.slot_count};
    struct translation translation = snapshot_translation(run, snapshot);
    add_question_cells(run, whole);
    add_cell(run, translation.offset);
    add_cell(run, !snapshot->tlb ? "" : snapshot->tlb_hit ? "hit" : "miss");
    add_cell(run, snapshot->fault ? "F" : "");
    add_pages_cell(run, snapshot_events(run, snapshot, REPLAY_EVICTED));
    add_pages_cell(run, snapshot_events(run, snapshot, REPLAY_WRITTEN));
    begin_cell(run, false);
    if (run->policy.variable && snapshot->step.resident)
        buffer_print(&text, "%u", snapshot->step.resident);
    add_cell(run, translation.frame);
    add_cell(run, translation.physical);
    for (uint32_t slot = 0; slot < column.slots; slot++)
        add_slot_cell(run, snapshot, slot);
    struct page_list order = snapshot_order(snapshot);
    for (; column.ranks < order.count; column.ranks++)
        add_pages_cell(run, (struct page_list){&order.pages[column.ranks], 1});

    buffer_text(&text);
    column.width = run->command->quiz ? QUIZ_WIDTH : LEAST_WIDTH;
    for (uint32_t cell = column.first_cell; cell < cell_count(); cell++)
        column.width = MAX(column.width, word_width(word_of(cell_text(cell))));
    return column;
}

static uint32_t column_count(void)
{
    return (uint32_t)(columns.size / sizeof(struct column));
}

/* `row` is one of enum row, or ROW_FRAME plus a slot, or with `in_order` a place in the order. */
static void print_row(const char *label, uint32_t row, bool in_order)
{
    print_cell(0, "%s", label);
    int padding = (int)label_width - (int)word_width(word_of(label));
    for (uint32_t i = 0; i < column_count(); i++) {
        const struct column *column = (struct column *)columns.data + i;
        uint32_t first = column->first_cell + (in_order ? ROW_FRAME + column->slots : 0);
        bool present = row < (in_order ? column->ranks : ROW_FRAME + column->slots);
        const char *cell = present ? cell_text(first + row) : "";
        if (cells_wanted) {
            print("\t%s", cell);
            continue;
        }
        if (cell[0] == ' ' && !cell[1])
            cell = "";
        padding = MAX(padding + 1, 1);
        if (cell[0]) {
            print("%*s%s", padding, "", cell);
            padding = 0;
        }
        padding += (int)(column->width - word_width(word_of(cell)));
    }
    print("\n");
}

static void print_rule(void)
{
    if (cells_wanted)
        return;
    for (uint32_t i = 0; i < label_width + block_width; i++)
        print("-");
    print("\n");
}

static bool has_writes(const struct trace *trace)
{
    static const struct trace *known;
    static bool found;
    if (known != trace)
        found = trace_has_writes(trace);
    known = trace;
    return found;
}

static bool has_addresses(const struct run *run)
{
    return run->command->reading.page_size && trace_address(run->trace, 0);
}

static void print_block(const struct run *run)
{
    /* A variable policy gets only the rows that it uses, unless that would give a quiz away. */
    uint32_t frames = MIN(run->frames, MAX(run->trace->page_count, MOST_EMPTY_FRAMES));
    if (run->policy.variable && !run->command->quiz)
        frames = 0;
    if (process_count)
        frames = run->frames;
    uint32_t ranks = 0;
    for (uint32_t i = 0; i < column_count(); i++) {
        frames = MAX(frames, ((struct column *)columns.data)[i].slots);
        ranks = MAX(ranks, ((struct column *)columns.data)[i].ranks);
    }
    print("\n");
    print_row("time", ROW_TIME, false);
    if (has_addresses(run)) {
        print_row("address", ROW_ADDRESS, false);
        print_row("page", ROW_REFERENCE, false);
        print_row("offset", ROW_OFFSET, false);
    } else {
        print_row("reference", ROW_REFERENCE, false);
    }
    print_rule();
    for (uint32_t slot = 0; slot < frames; slot++) {
        char label[24];
        format(label, sizeof label, "frame %s", run_frame_name(run, slot));
        print_row(label, ROW_FRAME + slot, false);
    }
    print_rule();
    if (run->command->tlb.entries)
        print_row("TLB", ROW_TLB, false);
    print_row("fault", ROW_FAULT, false);
    print_row("victim", ROW_VICTIM, false);
    if (has_writes(run->trace))
        print_row("written", ROW_WRITTEN, false);
    if (run->policy.variable)
        print_row("frames", ROW_SIZE, false);
    if (has_addresses(run)) {
        print_row("in frame", ROW_IN_FRAME, false);
        print_row("physical", ROW_PHYSICAL, false);
    }
    if (ranks)
        print_rule();
    for (uint32_t rank = 0; rank < ranks; rank++)
        print_row(rank == 0 ? run->policy.order : "", rank, true);
    columns.size = starts.size = text.size = block_width = 0;
}

static uint32_t widest_label(const struct run *run)
{
    size_t width = LEAST_LABEL_WIDTH;
    for (uint32_t slot = 0; slot < numbers_count(&run->command->frame_numbers); slot++)
        width = MAX(width, strlen("frame ") + strlen(run_frame_name(run, slot)));
    return (uint32_t)width;
}

void table_add(const struct run *run, const struct snapshot *snapshot)
{
    struct column column = make_column(run, snapshot);
    label_width = label_width ? label_width : widest_label(run);
    if (column_count() && label_width + block_width + 1 + column.width > run->command->width) {
        print_block(run);
        column = make_column(run, snapshot);
    }
    *(struct column *)buffer_extend(&columns, sizeof column) = column;
    block_width += 1 + column.width;
}

const char *table_owners(const struct run *run)
{
    static struct buffer owners;
    if (!process_count)
        return "";
    owners.size = 0;
    for (const struct process *each = processes; each < processes + process_count; each++) {
        buffer_print(&owners, "%sprocess %s has frame%s %s", owners.size ? ", " : "", each->id,
                     each->frames > 1 ? "s" : "", run_frame_name(run, each->first_frame));
        if (each->frames > 1)
            buffer_print(&owners, " to %s",
                         run_frame_name(run, each->first_frame + each->frames - 1));
    }
    if (run->policy.shows_hand || run->policy.order[0])
        buffer_print(&owners, "; the %s is that of the running process",
                     run->policy.shows_hand ? "hand" : run->policy.order);
    return buffer_text(&owners);
}

const char *table_time_0(const struct run *run)
{
    const struct trace *trace = run->trace;
    return trace->warmup > trace->preset ? "after the warm-up" : trace->preset ? "the start" : "";
}

void table_finish(const struct run *run)
{
    print_block(run);
    const struct replay_policy *policy = &run->policy;
    if (run->command->quiz && run->trace->warmup == 0 && !has_addresses(run) &&
        !run->command->tlb.entries && !process_count) {
        print("%s", convention_of(run)[0] ? "\n" : "");
        return;
    }
    buffer_print(&text, "Key: * just loaded");
    if (policy->shows_hand)
        buffer_print(&text, "; > the hand");
    if (policy->legend[0])
        buffer_print(&text, "; in brackets: %s", policy->legend);
    if (policy->order[0] && policy->order_legend[0])
        buffer_print(&text, "; %s: %s", policy->order, policy->order_legend);
    if (run->trace->warmup)
        buffer_print(&text, "; time 0: %s", table_time_0(run));
    if (has_addresses(run))
        buffer_print(&text, "; physical: frame x %llu + offset",
                     (unsigned long long)run->command->reading.page_size);
    if (process_count)
        buffer_print(&text, "; %s", table_owners(run));
    if (run->command->tlb.entries)
        buffer_print(&text, "; TLB: modelled, %s", tlb_in_words(&run->command->tlb));
    buffer_print(&text, ".");
    print("\n");
    print_wrapped(buffer_text(&text), run->command->width, 5);
    text.size = 0;
}
