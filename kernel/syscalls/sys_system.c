/* System calls about the machine as a whole. */
#include "kernel/files/device_file.h"
#include "kernel/process/user.h"
#include "kernel/procfs/contents.h"
#include "kernel/syscalls/syscall.h"

#define GRND_ALL 0x7

/* The release is that of the Linux whose answers we follow. Older C libraries look at it. */
SYSTEM_CALL(122, sys_uname, vaddr_t names)
{
    static const char fields[6][65] = {"PageLab", "pagelab", "6.1.0", "#1", "i686", "(none)"};
    return copy_to_user(names, fields, sizeof fields);
}

SYSTEM_CALL(116, sys_sysinfo, vaddr_t info)
{
    struct linux_sysinfo answer = procfs_sysinfo();
    return copy_to_user(info, &answer, sizeof answer);
}

/* All memory is equally near, so there is one node. */
SYSTEM_CALL(318, sys_getcpu, vaddr_t cpu, vaddr_t node)
{
    const uint32_t number = this_cpu, zero = 0;
    int error = cpu ? copy_to_user(cpu, &number, sizeof number) : 0;
    return error || !node ? error : copy_to_user(node, &zero, sizeof zero);
}

SYSTEM_CALL(355, sys_getrandom, vaddr_t to, size_t size, uint32_t flags)
{
    return flags & ~GRND_ALL ? -EINVAL : random_stream.read(NULL, to, MIN(size, INT32_MAX));
}
