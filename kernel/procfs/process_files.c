/* The files of /proc/PID. A kernel thread or a zombie has no space, and shows sizes of 0. */
#include "kernel/files/store.h"
#include "kernel/process/limits.h"
#include "kernel/procfs/contents.h"
#include "lib/format.h"
#include "lib/string.h"
#include "mm/observers/inspect.h"

#define NAME_COLUMN 49 /* in maps */

static struct page_tally count_all(const struct process *process)
{
    return process->space ? inspect_tally(process->space) : (struct page_tally){0};
}

static void write_region(struct text *text, const struct region *region)
{
    const struct object *object = region->object;
    const struct file *file = object ? object->owner : NULL;
    char start[NAME_COLUMN + 1];
    format(start, sizeof start, "%08x-%08x %c%c%c%c %08llx 00:%02x %u ", region->start, region->end,
           region->protection & PROT_READ ? 'r' : '-', region->protection & PROT_WRITE ? 'w' : '-',
           region->protection & PROT_EXEC ? 'x' : '-', region->shared ? 's' : 'p',
           object ? (uint64_t)region->first_page * PAGE_SIZE : 0, file != NULL,
           file ? file->number : 0);
    if (object)
        text_add(text, "%-*s/%s%s\n", NAME_COLUMN, start,
                 file              ? file->name
                 : object->is_file ? object->label
                                   : "dev/zero",
                 file && !list_empty(&file->link) ? "" : " (deleted)");
    else if (region->kind == REGION_HEAP || region->kind == REGION_STACK)
        text_add(text, "%-*s[%s]\n", NAME_COLUMN, start,
                 region->kind == REGION_HEAP ? "heap" : "stack");
    else
        text_add(text, "%s\n", start);
}

static void write_maps(struct text *text, struct process *process)
{
    if (process->space)
        for_each_region_in(region, process->space, 0, USER_END)
            write_region(text, region);
}

static void write_smaps(struct text *text, struct process *process)
{
    if (!process->space)
        return;
    for_each_region_in(region, process->space, 0, USER_END) {
        struct page_tally tally = inspect_tally_region(process->space, region);
        write_region(text, region);
        text_add_size(text, "Size", tally.size);
        text_add_size(text, "KernelPageSize", region_page_size(region) / PAGE_SIZE);
        text_add_size(text, "Rss", tally.resident);
        text_add(text, "Pss:%20llu kB\n", tally.fair_bytes / KIB);
        text_add_size(text, "Shared_Clean", tally.by_use[true][false]);
        text_add_size(text, "Shared_Dirty", tally.by_use[true][true]);
        text_add_size(text, "Private_Clean", tally.by_use[false][false]);
        text_add_size(text, "Private_Dirty", tally.by_use[false][true]);
        text_add_size(text, "Swap", tally.swapped);
        text_add_size(text, "Locked", region->lock == UNLOCKED ? 0 : tally.resident);
    }
}

static void write_statm(struct text *text, struct process *process)
{
    struct page_tally tally = count_all(process);
    text_add(text, "%u %u %u %u 0 %u 0\n", tally.size, tally.resident,
             tally.of_files + tally.of_shared_memory, tally.text, tally.data + tally.stack);
}

/* A process that load control has suspended is the nearest thing to a stopped one. */
static const char *state_of(const struct process *process)
{
    const char *state = process_state_name(process);
    return !strcmp(state, "zombie")      ? "Z (zombie)"
           : !strcmp(state, "suspended") ? "T (stopped)"
           : !strcmp(state, "paging")    ? "D (disk sleep)"
           : !strcmp(state, "sleeping")  ? "S (sleeping)"
                                         : "R (running)";
}

static int parent_of(const struct process *process)
{
    return process->parent ? process->parent->pid : 0;
}

static void write_stat(struct text *text, struct process *process)
{
    const struct space *space = process->space;
    struct usage own = {process->cpu_ns, space ? space->faults : 0,
                        space ? space->major_faults : 0};
    const struct usage *children = &process->children_usage;
    struct page_tally tally = count_all(process);
    int nice = space ? space->nice : 0;
    text_add(text, "%d (%s) %c %d %d 0 0 -1 0 ", process->pid, process->name, state_of(process)[0],
             parent_of(process), process->group);
    text_add(text, "%u %u %u %u %u 0 %u 0 ", own.faults - own.major_faults,
             children->faults - children->major_faults, own.major_faults, children->major_faults,
             to_ticks(own.cpu_ns), to_ticks(children->cpu_ns));
    text_add(text, "%d %d 1 0 %u %u %u %u ", 20 + nice, nice, to_ticks(process->started_ns),
             tally.size * PAGE_SIZE, tally.resident, UNLIMITED);
    /* Of fields 26 to 52: the exit signal, the processor, the heap's start and the status. */
    text_add(text, "0 0 0 0 0 0 0 0 0 0 0 0 %d %u 0 0 0 0 0 0 0 %u 0 0 0 0 %d\n", SIGCHLD,
             process->cpu, space ? space->heap_start : 0, process->status);
}

static void write_status(struct text *text, struct process *process)
{
    text_add(text, "Name:\t%s\nState:\t%s\nTgid:\t%d\nPid:\t%d\nPPid:\t%d\n", process->name,
             state_of(process), process->pid, process->pid, parent_of(process));
    text_add(text, "Uid:\t0\t0\t0\t0\nGid:\t0\t0\t0\t0\n");
    if (process->space) {
        struct page_tally tally = count_all(process);
        const struct {
            const char *label;
            uint32_t pages;
        } lines[] = {
            {"VmSize", tally.size},
            {"VmLck", tally.locked},
            {"VmHWM", inspect_update_peak(process->space)},
            {"VmRSS", tally.resident},
            {"RssAnon", tally.resident - tally.of_files - tally.of_shared_memory},
            {"RssFile", tally.of_files},
            {"RssShmem", tally.of_shared_memory},
            {"VmData", tally.data},
            {"VmStk", tally.stack},
            {"VmExe", tally.text},
            {"VmPTE", mmu_count_tables(process->space->directory)},
            {"VmSwap", tally.swapped},
            {"HugetlbPages", tally.huge},
        };
        for (size_t i = 0; i < COUNT_OF(lines); i++)
            text_add(text, "%s:\t%8u kB\n", lines[i].label, lines[i].pages * (PAGE_SIZE / KIB));
    }
    text_add(text, "Threads:\t1\nShdPnd:\t%016llx\nSigBlk:\t%016llx\n", process->signals.pending,
             process->signals.blocked);
}

static void write_cmdline(struct text *text, struct process *process)
{
    for (size_t i = 0; process->space && i < process->command.size; i++)
        text_add(text, "%c", process->command.words[i]);
}

const struct proc_file process_files[] = {
    {"cmdline", write_cmdline},
    {"maps", write_maps},
    {"smaps", write_smaps},
    {"stat", write_stat},
    {"statm", write_statm},
    {"status", write_status},
    {NULL},
};
