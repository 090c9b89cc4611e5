/* From the boot loader to the first thread. */
#include "arch/x86/mmu.h"
#include "arch/x86/multiboot.h"
#include "arch/x86/physical.h"
#include "arch/x86/segments.h"
#include "arch/x86/timer.h"
#include "kernel/boot/archive.h"
#include "kernel/boot/memory_plan.h"
#include "kernel/console.h"
#include "kernel/files/store.h"
#include "kernel/lifecycle/init.h"
#include "kernel/lifecycle/lifecycle.h"
#include "kernel/monitor/monitor.h"
#include "kernel/options/option_notes.h"
#include "kernel/process/sleep.h"
#include "kernel/syscalls/syscall.h"
#include "lib/linux.h"
#include "mm/calls/file_io.h"
#include "mm/vm.h"

_Noreturn void kernel_main(uint32_t magic, paddr_t information); /* called by boot/entry.asm */

static struct boot_info boot;

static _Noreturn PRINTF_LIKE(1, 2) void refuse(const char *text, ...)
{
    va_list args;
    va_start(args, text);
    console_log("pagelab: ");
    console_vprint(CHANNEL_KERNEL, text, args);
    console_log("\n");
    va_end(args);
    console_power_off(STATUS_KERNEL_FAILED);
}

static void preload(const struct archive_member *member)
{
    struct file *file;
    int error = store_create(store_name(member->name), &file);
    if (error == -ENOENT)
        refuse("a boot module holds %s, but the file store has no directories", member->name);
    if (error || !file_io_preload(file->contents, member->data, member->size))
        refuse("too little memory for %s", member->name);
}

/* Calls `visit`, if any, for each file of the boot modules. Returns the pages that they take. */
static uint32_t visit_boot_files(void (*visit)(const struct archive_member *member))
{
    uint32_t pages = 0;
    if (boot.module_count == 0)
        refuse("the boot module with the programs (programs.tar) is missing");
    for (unsigned i = 0; i < boot.module_count; i++) {
        struct archive archive = {boot.modules[i].data, boot.modules[i].size};
        for (struct archive_member member; archive_next(&archive, &member);) {
            pages += DIV_ROUND_UP(member.size, PAGE_SIZE);
            if (visit)
                visit(&member);
        }
        if (archive.problem)
            refuse("cannot read boot module %u: %s", i + 1, archive.problem);
    }
    return pages;
}

static void start_processors(void)
{
    if (!sched_init(smp_settings.cpus))
        refuse("too little memory for the kernel's threads");
    smp_start();
    if (cpu_count < smp_settings.cpus)
        refuse("cpus=%u, but this machine has only %u", smp_settings.cpus, cpu_count);
}

static void start_thread(const char *name, void (*body)(void))
{
    struct process *thread = process_create_thread(name, body);
    if (!thread)
        refuse("too little memory for the kernel's threads");
    sched_start(thread);
}

void kernel_main(uint32_t magic, paddr_t information)
{
    console_init();
    const char *problem = multiboot_read(magic, information, &boot);
    char why[MESSAGE_SIZE];
    struct command command;
    options_set_defaults();
    if (!options_parse(boot.command_line, &command, why))
        refuse("%s", why);
    if (problem)
        refuse("%s", problem);

    segments_init(0);
    trap_init();
    context_init_cpu();
    physical_init(boot.free_start, boot.free_end);
    mmu_init();
    timer_init();

    uint32_t preloaded = visit_boot_files(NULL);
    problem = memory_plan(preloaded, why) ? vm_init(preloaded) : why;
    if (problem)
        refuse("%s", problem);
    while (option_take_note(why))
        console_log("pagelab: %s\n", why);
    syscall_init();
    sleep_init();
    start_processors();
    start_thread("init", init_main);
    start_thread("swapd", vm_run_daemon);

    init_set_command(command);
    init_note_baseline();
    if (!vm_apply_settings())
        refuse("too little memory for the policy");
    visit_boot_files(preload);
    monitor_init();
    sched_run();
}
