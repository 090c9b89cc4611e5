/* The files of /proc that are about the whole machine. */
#include "arch/x86/physical.h"
#include "arch/x86/timer.h"
#include "kernel/process/sched.h"
#include "kernel/procfs/contents.h"
#include "mm/observers/inspect.h"
#include "mm/structures/vpage.h"

/* The frames whose pages are in use, by what they hold. */
struct census {
    uint32_t anonymous, of_files, of_shared_memory, also_in_swap;
};

static struct census take_census(void)
{
    struct census census = {0};
    for (const struct frame *frame = core_map; frame < core_map + vm_settings.frames; frame++) {
        if (!frame_is_resident(frame))
            continue;
        census.anonymous += !frame->vpage->in_object;
        census.of_files += frame->vpage->in_file;
        census.of_shared_memory += frame->vpage->in_object && !frame->vpage->in_file;
        census.also_in_swap += frame->vpage->stored && !frame->vpage->in_file;
    }
    return census;
}

struct linux_sysinfo procfs_sysinfo(void)
{
    return (struct linux_sysinfo){
        .uptime = (uint32_t)(timer_now() / NS_PER_S),
        .total_memory = physical_end / PAGE_SIZE,
        .free_memory = frames_available(),
        .shared_memory = take_census().of_shared_memory,
        .buffer_memory = physical_end / PAGE_SIZE - vm_settings.frames,
        .total_swap = swap_area.size,
        .free_swap = swap_area.size - swap_area.used,
        .processes = process_count,
        .unit = PAGE_SIZE,
    };
}

static void write_meminfo(struct text *text, struct process *unused)
{
    struct census census = take_census();
    struct linux_sysinfo info = procfs_sysinfo();
    text_add_size(text, "MemTotal", info.total_memory);
    text_add_size(text, "MemFree", info.free_memory);
    text_add_size(text, "MemAvailable", info.free_memory + census.of_files);
    text_add_size(text, "Buffers", info.buffer_memory);
    text_add_size(text, "Cached", census.of_files + census.of_shared_memory);
    text_add_size(text, "SwapCached", census.also_in_swap);
    text_add_size(text, "Mlocked", frames_in_state[FRAME_PINNED]);
    text_add_size(text, "SwapTotal", info.total_swap);
    text_add_size(text, "SwapFree", info.free_swap);
    text_add_size(text, "Writeback", writes_pending);
    text_add_size(text, "AnonPages", census.anonymous);
    text_add_size(text, "Shmem", census.of_shared_memory);
    text_add_size(text, "SReclaimable", 0);
    text_add_size(text, "Hugepagesize", HUGE_PAGE_SIZE / PAGE_SIZE);
}

static void write_vmstat(struct text *text, struct process *unused)
{
    const struct vm_stats *stats = inspect_stats();
    struct census census = take_census();
    const struct {
        const char *name;
        uint64_t value;
    } lines[] = {
        {"nr_free_pages", frames_available()},
        {"nr_mlock", frames_in_state[FRAME_PINNED]},
        {"nr_anon_pages", census.anonymous},
        {"nr_file_pages", census.of_files + census.of_shared_memory},
        {"pgpgin", (stats->file_reads + stats->swap_ins) * (PAGE_SIZE / KIB)},
        {"pgpgout", (stats->file_writes + stats->swap_outs) * (PAGE_SIZE / KIB)},
        {"pswpin", stats->swap_ins},
        {"pswpout", stats->swap_outs},
        {"pgfault", stats->faults},
        {"pgmajfault", stats->major_faults},
        {"pgsteal_direct", stats->direct_reclaims},
        {"pageoutrun", stats->daemon_runs},
        {"oom_kill", stats->oom_kills},
    };
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        text_add(text, "%s %llu\n", lines[i].name, lines[i].value);
}

/* The Intel SDM, volume 2, says under CPUID what each leaf holds. */
static void describe_processor(struct text *text, unsigned cpu)
{
    static const char *const flags[32] = {"fpu",  "vme",     "de",         "pse",  "tsc", "msr",
                                          "pae",  "mce",     "cx8",        "apic", NULL,  "sep",
                                          "mtrr", "pge",     "mca",        "cmov", "pat", "pse36",
                                          "pn",   "clflush", [23] = "mmx", "fxsr", "sse", "sse2"};
    struct cpuid vendor = cpu_identify(0), basic = cpu_identify(1);
    struct cpuid name[] = {cpu_identify(0x80000002), cpu_identify(0x80000003),
                           cpu_identify(0x80000004)};
    text_add(text, "processor\t: %u\nvendor_id\t: %.12s\ncpu family\t: %u\nmodel\t\t: %u\n", cpu,
             (const char *)(uint32_t[]){vendor.ebx, vendor.edx, vendor.ecx}, basic.eax >> 8 & 0xf,
             basic.eax >> 4 & 0xf);
    text_add(text, "model name\t: %.48s\ncpu MHz\t\t: %llu.000\ncache size\t: %u KB\nflags\t\t:",
             (const char *)name, NS_PER_S / timer_to_ns(1000000),
             vm_settings.cache_pages * (PAGE_SIZE / KIB));
    for (unsigned bit = 0; bit < COUNT_OF(flags); bit++)
        if (flags[bit] && (basic.edx >> bit & 1))
            text_add(text, " %s", flags[bit]);
    text_add(text, "%s\nclflush size\t: %u\n",
             cpu_identify(0x80000001).edx >> 27 & 1 ? " rdtscp" : "", 8 * (basic.ebx >> 8 & 0xff));
    text_add(text, "address sizes\t: 32 bits physical, 32 bits virtual\n\n");
}

static void write_cpuinfo(struct text *text, struct process *unused)
{
    for (unsigned cpu = 0; cpu < cpu_count; cpu++)
        describe_processor(text, cpu);
}

static void write_times(struct text *text, uint64_t whole_ns, uint64_t idle_ns)
{
    text_add(text, " %u 0 0 %u 0 0 0 0 0 0\n", to_ticks(whole_ns - idle_ns), to_ticks(idle_ns));
}

/* The C library counts the processors here. All busy time is reported as user time. */
static void write_stat(struct text *text, struct process *unused)
{
    uint64_t now = timer_now(), all_idle_ns = 0;
    for (unsigned cpu = 0; cpu < cpu_count; cpu++)
        all_idle_ns += sched_idle_ns(cpu);
    text_add(text, "cpu ");
    write_times(text, cpu_count * now, all_idle_ns);
    for (unsigned cpu = 0; cpu < cpu_count; cpu++) {
        text_add(text, "cpu%u", cpu);
        write_times(text, now, sched_idle_ns(cpu));
    }
    text_add(text, "btime 0\n");
}

const struct proc_file machine_files[] = {
    {"cpuinfo", write_cpuinfo},
    {"meminfo", write_meminfo},
    {"stat", write_stat},
    {"vmstat", write_vmstat},
    {NULL},
};
