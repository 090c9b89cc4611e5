/* The files of /proc that are about the whole machine. */
#include "arch/x86/physical.h"
#include "arch/x86/timer.h"
#include "kernel/process/sched.h"
#include "kernel/procfs/contents.h"
#include "mm/observers/inspect.h"

struct linux_sysinfo procfs_sysinfo(void)
{
    const struct vm_stats *stats = inspect_stats();
    struct frame_census census = inspect_frames();
    return (struct linux_sysinfo){
        .uptime = (uint32_t)(timer_now() / NS_PER_S),
        .total_memory = physical_end / PAGE_SIZE,
        .free_memory = census.available,
        .shared_memory = census.of_shared_memory,
        .buffer_memory = physical_end / PAGE_SIZE - vm_settings.frames,
        .total_swap = stats->swap_slots,
        .free_swap = stats->swap_slots - stats->swap_used,
        .processes = process_count,
        .unit = PAGE_SIZE,
    };
}

static void write_meminfo(struct text *text, struct process *unused)
{
    struct frame_census census = inspect_frames();
    struct linux_sysinfo info = procfs_sysinfo();
    text_add_size(text, "MemTotal", info.total_memory);
    text_add_size(text, "MemFree", info.free_memory);
    text_add_size(text, "MemAvailable", info.free_memory + census.of_files);
    text_add_size(text, "Buffers", info.buffer_memory);
    text_add_size(text, "Cached", census.of_files + census.of_shared_memory);
    text_add_size(text, "SwapCached", census.also_in_swap);
    text_add_size(text, "Mlocked", census.pinned);
    text_add_size(text, "SwapTotal", info.total_swap);
    text_add_size(text, "SwapFree", info.free_swap);
    text_add_size(text, "Writeback", census.being_written);
    text_add_size(text, "AnonPages", census.anonymous);
    text_add_size(text, "Shmem", census.of_shared_memory);
    text_add_size(text, "SReclaimable", 0);
    text_add_size(text, "Hugepagesize", HUGE_PAGE_SIZE / PAGE_SIZE);
}

static void write_vmstat(struct text *text, struct process *unused)
{
    const struct vm_stats *stats = inspect_stats();
    struct frame_census census = inspect_frames();
    const struct {
        const char *name;
        uint64_t value;
    } lines[] = {
        {"nr_free_pages", census.available},
        {"nr_mlock", census.pinned},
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
