/* The files of /proc/PID. A kernel thread or a zombie has no space, and shows sizes of 0. */
#include "kernel/files/store.h"
#include "kernel/procfs/contents.h"
#include "lib/format.h"
#include "lib/string.h"
#include "mm/placement/huge.h"
#include "mm/structures/bits.h"

#define PAGEMAP_PRESENT    (1ull << 63)
#define PAGEMAP_SWAPPED    (1ull << 62)
#define PAGEMAP_IN_OBJECT  (1ull << 61)
#define PAGEMAP_EXCLUSIVE  (1ull << 56)
#define PAGEMAP_SLOT_SHIFT 5

#define NAME_COLUMN 49 /* in maps */

/* Pages, summed over one region or over all. */
struct tally {
    uint32_t size, text, data, stack, locked;
    uint32_t resident, of_files, of_shared_memory, huge, swapped;
    uint32_t by_use[2][2]; /* the resident ones, by whether they are shared and are dirty */
    uint64_t fair_bytes;   /* each resident page, divided among those who share it */
};

static bool is_swapped(const struct vpage *vpage)
{
    return !frame_is_resident(vpage->frame) && !vpage->in_file && vpage->block != NO_BLOCK;
}

static void count_resident(struct tally *tally, struct vpage *vpage)
{
    uint32_t sharers = 0;
    vpage_for_each_mapping(mapping, vpage)
        sharers++;
    tally->resident++;
    tally->of_files += vpage->in_file;
    tally->of_shared_memory += vpage->in_object && !vpage->in_file;
    tally->by_use[sharers > 1][vpage->frame->dirty || (bits_peek(vpage->frame) & MMU_DIRTY)]++;
    tally->fair_bytes += PAGE_SIZE / MAX(sharers, 1);
}

static void count_region(struct tally *tally, struct space *space, const struct region *region)
{
    uint32_t size = (region->end - region->start) / PAGE_SIZE;
    tally->size += size;
    tally->locked += region->locked ? size : 0;
    if (region->kind == REGION_STACK)
        tally->stack += size;
    else if (region->protection & PROT_WRITE)
        tally->data += region->shared ? 0 : size;
    else if (region->protection & PROT_EXEC)
        tally->text += size;
    for (vaddr_t at = region->start; region->huge && at < region->end; at += HUGE_PAGE_SIZE)
        tally->huge += huge_is_touched(space, at) ? HUGE_PAGE_SIZE / PAGE_SIZE : 0;
    space_for_each_mapping(mapping, space, region->start, region->end) {
        tally->swapped += is_swapped(mapping->vpage);
        if (frame_is_resident(mapping->vpage->frame))
            count_resident(tally, mapping->vpage);
    }
}

static struct tally count_all(const struct process *process)
{
    struct tally tally = {0};
    if (process->space)
        for_each_region_in(region, process->space, 0, USER_END)
            count_region(&tally, process->space, region);
    return tally;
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
    else if (region->kind != REGION_MAPPED)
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
        struct tally tally = {0};
        count_region(&tally, process->space, region);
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
        text_add_size(text, "Locked", region->locked ? tally.resident : 0);
    }
}

static void write_statm(struct text *text, struct process *process)
{
    struct tally tally = count_all(process);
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
    struct usage own = space ? process_usage(process) : (struct usage){process->cpu_ns};
    const struct usage *children = &process->children_usage;
    struct tally tally = count_all(process);
    int nice = space ? space->nice : 0;
    text_add(text, "%d (%s) %c %d %d 0 0 -1 0 ", process->pid, process->name, state_of(process)[0],
             parent_of(process), process->group);
    text_add(text, "%u %u %u %u %u 0 %u 0 ", own.faults - own.major_faults,
             children->faults - children->major_faults, own.major_faults, children->major_faults,
             to_ticks(own.cpu_ns), to_ticks(children->cpu_ns));
    text_add(text, "%d %d 1 0 %u %u %u %u ", 20 + nice, nice, to_ticks(process->started_ns),
             tally.size * PAGE_SIZE, tally.resident, UNLIMITED);
    /* Of fields 26 to 52, we keep the exit signal, the processor, the heap's start and the status.
     */
    text_add(text, "0 0 0 0 0 0 0 0 0 0 0 0 %d %u 0 0 0 0 0 0 0 %u 0 0 0 0 %d\n", SIGCHLD,
             process->cpu, space ? space->heap_start : 0, process->status);
}

static void write_status(struct text *text, struct process *process)
{
    text_add(text, "Name:\t%s\nState:\t%s\nTgid:\t%d\nPid:\t%d\nPPid:\t%d\n", process->name,
             state_of(process), process->pid, process->pid, parent_of(process));
    text_add(text, "Uid:\t0\t0\t0\t0\nGid:\t0\t0\t0\t0\n");
    if (process->space) {
        struct tally tally = count_all(process);
        const struct {
            const char *label;
            uint32_t pages;
        } lines[] = {
            {"VmSize", tally.size},
            {"VmLck", tally.locked},
            {"VmHWM", MAX(process->space->peak_resident, tally.resident)},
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

uint64_t pagemap_entry(struct space *space, vaddr_t address)
{
    const struct mapping *mapping = mapping_find(space, address);
    if (!mapping) {
        paddr_t huge = huge_address(space, address);
        return huge ? PAGEMAP_PRESENT | huge / PAGE_SIZE : 0;
    }
    const struct vpage *vpage = mapping->vpage;
    uint64_t entry = vpage->in_object ? PAGEMAP_IN_OBJECT : 0;
    if (is_swapped(vpage))
        return entry | PAGEMAP_SWAPPED | (uint64_t)vpage->block << PAGEMAP_SLOT_SHIFT;
    if (!frame_is_resident(vpage->frame))
        return 0;
    entry |= vpage_has_many_mappings(vpage) ? 0 : PAGEMAP_EXCLUSIVE;
    return entry | PAGEMAP_PRESENT | frame_address(vpage->frame) / PAGE_SIZE;
}
