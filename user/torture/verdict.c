/* Telling a failure of the kernel from what a harsh run may do to a process. */
#include "user/torture/torture.h"

void wrong(const char *text, ...)
{
    char message[160];
    va_list args;
    va_start(args, text);
    vformat(message, sizeof message, text, args);
    va_end(args);
    warn("WRONG in process %d, seed %u: %s", getpid(), settings.seed, message);
    if (board)
        board->wrong = true;
    exit(EXIT_WRONG);
}

/* A buffer whose page cannot be brought in gives EFAULT. */
static void give_up_if_starved(long result)
{
    if (settings.harsh && (result == -ENOMEM || result == -EAGAIN || result == -EFAULT ||
                           result == -ENOSPC || result == -EIO))
        exit(EXIT_RAN_OUT);
}

long must(const char *call, long result)
{
    give_up_if_starved(result);
    if (mmap_error((void *)result))
        wrong("%s: %s", call, error_text(result));
    return result;
}

void expect(const char *call, long result, long wanted)
{
    if (result == wanted)
        return;
    give_up_if_starved(result);
    if (settings.harsh && result >= 0 && result < wanted) /* a transfer that stopped part way */
        exit(EXIT_RAN_OUT);
    wrong("%s gave %ld, not %ld", call, result, wanted);
}

int await(int pid, int signal)
{
    int status;
    expect("waitpid", waitpid(pid, &status, 0), pid);
    int died_of = status_signal(status);
    bool starved = died_of == SIGKILL || died_of == SIGBUS || status_code(status) == EXIT_RAN_OUT;
    if (status != 0 && !(signal && died_of == signal) && !(settings.harsh && starved))
        wrong("process %d ended with status %d", pid, status_code(status));
    return status;
}
