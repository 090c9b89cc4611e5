#include "kernel/process/user.h"

#include "arch/x86/timer.h"
#include "arch/x86/trap.h"
#include "kernel/process/sched.h"
#include "lib/linux.h"
#include "lib/string.h"

#define PIECE 64

int copy_from_user(void *to, vaddr_t from, size_t size)
{
    return is_user_range(from, size) && user_copy(to, (const void *)from, size) ? 0 : -EFAULT;
}

int copy_to_user(vaddr_t to, const void *from, size_t size)
{
    return is_user_range(to, size) && user_copy((void *)to, from, size) ? 0 : -EFAULT;
}

int clear_user(vaddr_t to, size_t size)
{
    static const char zeros[PAGE_SIZE];
    for (size_t done = 0; done < size && sched_checkpoint(); done += sizeof zeros)
        if (copy_to_user(to + done, zeros, MIN(sizeof zeros, size - done)))
            return -EFAULT;
    return 0;
}

int string_from_user(char *to, vaddr_t from, size_t size)
{
    for (size_t length = 0; length < size;) {
        /* An aligned piece never reaches into a page that the string does not. */
        size_t end = MIN(size, length + PIECE - (from + length) % PIECE);
        if (copy_from_user(to + length, from + length, end - length))
            return -EFAULT;
        for (; length < end; length++)
            if (!to[length])
                return (int)length;
    }
    return -ENAMETOOLONG;
}

int explain_to_user(int error, vaddr_t message, const char *why)
{
    return copy_to_user(message, why, strlen(why) + 1) ? -EFAULT : error;
}

int deadline_from_user(uint64_t *deadline, vaddr_t time, bool is_absolute)
{
    struct linux_timespec wanted;
    if (copy_from_user(&wanted, time, sizeof wanted))
        return -EFAULT;
    if (wanted.seconds < 0 || (uint32_t)wanted.nanoseconds >= NS_PER_S)
        return -EINVAL;
    *deadline = from_timespec(wanted) + (is_absolute ? 0 : timer_now());
    return 0;
}
