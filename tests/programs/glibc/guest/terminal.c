/* The terminal's modes. Each "type NAME" asks test_kernel_answers.py for some keys. */
#include "tests/programs/glibc/check.h"

#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <time.h>

static struct termios modes;
static char text[1024];

static void set_modes(tcflag_t local, cc_t least, cc_t tenths)
{
    modes.c_lflag = local;
    modes.c_cc[VMIN] = least;
    modes.c_cc[VTIME] = tenths;
    WORKS(tcsetattr(0, TCSADRAIN, &modes));
}

static void ask_for(const char *keys)
{
    dprintf(1, "type %s\n", keys);
}

static bool reads(size_t size, const char *wanted)
{
    ssize_t count = read(0, text, size);
    return count == (ssize_t)strlen(wanted) && !memcmp(text, wanted, count);
}

static bool is_readable(int milliseconds)
{
    return poll(&(struct pollfd){0, POLLIN}, 1, milliseconds) == 1;
}

static void lines(void)
{
    HOLDS(!is_readable(0) && reads(0, ""));
    ask_for("edits");
    HOLDS(reads(99, "ad\n") && reads(2, "ef") && reads(99, "g\n"));
    HOLDS(reads(99, "h") && reads(99, ""));
    ask_for("a long line");
    HOLDS(read(0, text, sizeof text) == 512 && all_bytes_are(text, 512, 'x') && reads(99, "x\n"));
    ask_for("half a line");
    HOLDS(!is_readable(100));
    ask_for("the rest");
    HOLDS(is_readable(-1) && reads(99, "ij\n"));
}

static void keys(void)
{
    set_modes(0, 1, 0);
    ask_for("raw keys");
    HOLDS(reads(1, "\3") && reads(1, "\b") && reads(1, "\r") && reads(1, "q"));

    struct timespec start, end;
    set_modes(0, 0, 1);
    clock_gettime(CLOCK_MONOTONIC, &start);
    HOLDS(reads(9, ""));
    clock_gettime(CLOCK_MONOTONIC, &end);
    HOLDS((end.tv_sec - start.tv_sec) * 1000000000ll + end.tv_nsec - start.tv_nsec >= 100000000);
}

static void note(int signal, siginfo_t *info, void *context)
{
    text[0] = (char)(info->si_code == SI_KERNEL && info->si_pid == 0);
}

/* Ctrl-C drops what was typed before it. */
static void interrupting(void)
{
    pid_t group = getpgrp();
    sigset_t none;
    sigemptyset(&none);
    set_modes(ISIG | ICANON, 1, 0);
    WORKS(ioctl(0, TIOCSPGRP, &group));
    mask(SIG_BLOCK, SIGINT);
    handle(SIGINT, note, 0);
    ask_for("an interruption");
    HOLDS(sigsuspend(&none) == -1 && text[0] == 1 && reads(99, "l\n"));
}

int main(void)
{
    HOLDS(isatty(0) && isatty(1) && isatty(2) && tcgetattr(0, &modes) == 0);
    HOLDS(modes.c_lflag == (ISIG | ICANON | ECHO) && modes.c_cc[VMIN] == 1);
    FAILS(ioctl(0, TIOCSCTTY, 0), ENOTTY);
    FAILS(syscall(SYS_write, 1, NULL, 1), EFAULT);
    lines();
    keys();
    interrupting();
    ask_for("nothing more");
    return failures;
}
