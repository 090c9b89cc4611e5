/* System calls that lock memory. mm/calls/mlock.c acts. */
#include "kernel/syscalls/memory.h"
#include "kernel/syscalls/syscall.h"

#define MLOCK_ONFAULT 1
#define MCL_ONFAULT   4

static int lock(vaddr_t start, vaddr_t end, enum lock how)
{
    if (current_process()->limits.locked_bytes.soft == 0)
        return -EPERM;
    int error = check_locking(mlock_unlocked(own_space(), start, end));
    return error ? error : mlock_set(own_space(), start, end, how);
}

/* The pages that hold any of the bytes. False unless they are all mapped. */
static bool find_pages(vaddr_t *start, size_t size, vaddr_t *end)
{
    if (!is_user_range(*start, size))
        return false;
    *end = ROUND_UP(*start + size, PAGE_SIZE);
    *start = ROUND_DOWN(*start, PAGE_SIZE);
    return mmap_covers(own_space(), *start, *end);
}

SYSTEM_CALL(376, sys_mlock2, vaddr_t start, size_t size, uint32_t flags)
{
    vaddr_t end;
    if (flags & ~MLOCK_ONFAULT)
        return -EINVAL;
    if (!find_pages(&start, size, &end))
        return -ENOMEM;
    int error = lock(start, end, flags ? LOCKED_ON_FAULT : LOCKED);
    if (error || flags)
        return error;
    return vm_populate(own_space(), start, end, POPULATE_FULLY) == FAULT_SERVED ? 0 : -ENOMEM;
}

SYSTEM_CALL(150, sys_mlock, vaddr_t start, size_t size)
{
    return sys_mlock2(start, size, 0);
}

SYSTEM_CALL(151, sys_munlock, vaddr_t start, size_t size)
{
    vaddr_t end;
    return find_pages(&start, size, &end) ? mlock_set(own_space(), start, end, UNLOCKED) : -ENOMEM;
}

SYSTEM_CALL(152, sys_mlockall, uint32_t flags)
{
    if (!(flags & (MCL_CURRENT | MCL_FUTURE)) ||
        (flags & ~(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT)))
        return -EINVAL;
    enum lock how = flags & MCL_ONFAULT ? LOCKED_ON_FAULT : LOCKED;
    vaddr_t end = flags & MCL_CURRENT ? USER_END : 0;
    int error = lock(0, end, how);
    if (error)
        return error;
    own_space()->lock_of_new_regions = flags & MCL_FUTURE ? how : UNLOCKED;
    if (how == LOCKED) /* a page that cannot be brought in is no error here */
        vm_populate(own_space(), 0, end, POPULATE_FULLY);
    return 0;
}

SYSTEM_CALL(153, sys_munlockall, void)
{
    own_space()->lock_of_new_regions = UNLOCKED;
    return mlock_set(own_space(), 0, USER_END, UNLOCKED);
}
