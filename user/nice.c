#include "user/lib/user.h"

#define NICE_LEAST (-20)
#define NICE_MOST  19

static int read_nice(const char *text)
{
    uint32_t size;
    bool negative = *text == '-';
    if (!parse_number(text + negative, &size) || size > (negative ? -NICE_LEAST : NICE_MOST))
        usage_error("the nice value must be from %d to %d, not '%s'", NICE_LEAST, NICE_MOST, text);
    return negative ? -(int)size : (int)size;
}

int main(int argc, char **argv)
{
    /* A --help further on belongs to the command. */
    offer_help((char *[]){argv[0], argv[1], NULL},
               "nice [-n VALUE] COMMAND...\n"
               "Runs a command with a nice value from -20 to 19, by default 10. Under scope=local\n"
               "and allocation=priority, a nicer process gets fewer frames.");
    bool has_value = argc > 1 && strcmp(argv[1], "-n") == 0;
    int command = has_value ? 3 : 1;
    if (command >= argc)
        usage_error("expected a command");
    int error = syscall(SYS_SETPRIORITY, PRIO_PROCESS, 0, has_value ? read_nice(argv[2]) : 10);
    if (error)
        fail("cannot set the nice value: %s", error_text(error));
    exec_command(argv + command);
}
