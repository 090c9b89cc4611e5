/* System calls that lock memory. mm/calls/mlock.c acts. */
#include "kernel/process/missing.h"
#include "kernel/syscalls/memory.h"
#include "kernel/syscalls/syscall.h"
#include "mm/calls/mlock.h"
#include "mm/calls/mmap.h"
#include "mm/support/settings.h"

bool may_lock_more(uint32_t pages)
{
    struct process *self = current_process();
    uint32_t own = mlock_locked(self->space, 0, USER_END), room = mlock_room();
    if (pages > room)
        missing(0, "locking %u pages: PageLab can lock %u more, in %u frames", pages, room,
                vm_settings.frames);
    return pages == 0 ||
           (pages <= room && own + pages <= self->limits.locked_bytes.soft / PAGE_SIZE);
}

static int lock(vaddr_t start, vaddr_t end)
{
    struct process *self = current_process();
    if (self->limits.locked_bytes.soft == 0)
        return -EPERM;
    if (!may_lock_more(mlock_unlocked(self->space, start, end)))
        return -ENOMEM;
    int error = mlock_set(self->space, start, end, true);
    return error ? error : populate(start, end);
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

int sys_mlock(vaddr_t start, size_t size)
{
    vaddr_t end;
    return find_pages(&start, size, &end) ? lock(start, end) : -ENOMEM;
}

int sys_munlock(vaddr_t start, size_t size)
{
    vaddr_t end;
    return find_pages(&start, size, &end) ? mlock_set(own_space(), start, end, false) : -ENOMEM;
}

int sys_mlockall(uint32_t flags)
{
    struct space *space = own_space();
    if (!flags || (flags & ~(MCL_CURRENT | MCL_FUTURE)))
        return -EINVAL;
    vaddr_t end = flags & MCL_CURRENT ? USER_END : 0;
    int error = lock(0, end);
    if (error && (error == -EPERM || mlock_unlocked(space, 0, end)))
        return error; /* but a page that cannot be brought in is no error here */
    space->locks_new_regions = flags & MCL_FUTURE;
    return 0;
}

int sys_munlockall(void)
{
    own_space()->locks_new_regions = false;
    return mlock_set(own_space(), 0, USER_END, false);
}
