#include "user/sh/shell.h"

static const char *const names[] = {
    [SIGINT] = "SIGINT",   [SIGILL] = "SIGILL",   [SIGTRAP] = "SIGTRAP", [SIGABRT] = "SIGABRT",
    [SIGBUS] = "SIGBUS",   [SIGFPE] = "SIGFPE",   [SIGKILL] = "SIGKILL", [SIGSEGV] = "SIGSEGV",
    [SIGPIPE] = "SIGPIPE", [SIGTERM] = "SIGTERM",
};

const char *signal_name(int signal)
{
    return signal < (int)COUNT_OF(names) && names[signal] ? names[signal] : "unnamed";
}

int signal_number(const char *text)
{
    uint32_t number;
    if (parse_number(text, &number))
        return number <= SIGNAL_LAST ? (int)number : -1;
    for (int signal = 0; signal < (int)COUNT_OF(names); signal++) {
        const char *name = names[signal];
        if (name && (strcmp(text, name) == 0 || strcmp(text, name + strlen("SIG")) == 0))
            return signal;
    }
    return -1;
}
