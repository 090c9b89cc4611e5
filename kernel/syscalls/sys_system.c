/* System calls about the machine as a whole. */
#include "arch/x86/physical.h"
#include "kernel/files/device_file.h"
#include "kernel/process/sched.h"
#include "kernel/process/user.h"
#include "kernel/syscalls/syscall.h"
#include "mm/observers/inspect.h"

#define GRND_ALL 0x7

/* The release is that of the Linux whose answers we follow. Older C libraries look at it. */
int sys_uname(vaddr_t names)
{
    static const char fields[6][65] = {"PageLab", "pagelab", "6.1.0", "#1", "i686", "(none)"};
    return copy_to_user(names, fields, sizeof fields);
}

/* glibc's qsort does not expect this to fail, and picks its algorithm by the machine's memory. */
int sys_sysinfo(vaddr_t info)
{
    const struct vm_stats *stats = inspect_stats();
    struct linux_sysinfo answer = {
        .uptime = (uint32_t)(stats->elapsed_ns / NS_PER_S),
        .total_memory = physical_end / PAGE_SIZE,
        .free_memory = (uint32_t)(stats->free_frames + stats->pooled_frames),
        .total_swap = (uint32_t)stats->swap_slots,
        .free_swap = (uint32_t)(stats->swap_slots - stats->swap_used),
        .processes = process_count,
        .unit = PAGE_SIZE,
    };
    return copy_to_user(info, &answer, sizeof answer);
}

int sys_getrandom(vaddr_t to, size_t size, uint32_t flags)
{
    return flags & ~GRND_ALL ? -EINVAL : random_stream.read(NULL, to, MIN(size, INT32_MAX));
}
