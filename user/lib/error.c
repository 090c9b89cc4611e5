#include "user/lib/user.h"

static const char *const meanings[] = {
    [EPERM] = "not permitted",
    [ENOENT] = "no such file",
    [ESRCH] = "no such process",
    [EINTR] = "interrupted",
    [EIO] = "input or output error",
    [E2BIG] = "the arguments are too long",
    [ENOEXEC] = "not a static i386 program",
    [EBADF] = "bad file descriptor",
    [ECHILD] = "no such child",
    [EAGAIN] = "out of resources for now",
    [ENOMEM] = "out of memory",
    [EACCES] = "permission denied",
    [EFAULT] = "bad address",
    [EBUSY] = "in use",
    [EEXIST] = "already exists",
    [ENODEV] = "no such device",
    [ENOTDIR] = "not a directory",
    [EISDIR] = "is a directory",
    [EINVAL] = "invalid argument",
    [EMFILE] = "too many open files",
    [ENOTTY] = "not a terminal",
    [EFBIG] = "the file is too large",
    [ENOSPC] = "no room left",
    [ESPIPE] = "cannot seek",
    [EPIPE] = "broken pipe",
    [ENAMETOOLONG] = "the name is too long",
    [ENOSYS] = "this kernel has no such call",
};

const char *error_text(int error)
{
    static char unnamed[20];
    if (error < 0 && error > -(int)COUNT_OF(meanings) && meanings[-error])
        return meanings[-error];
    format(unnamed, sizeof unnamed, "error %d", -error);
    return unnamed;
}
