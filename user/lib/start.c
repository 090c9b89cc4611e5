/* What surrounds main. */
#include "user/lib/user.h"

const char *program_name = "";

/* Called by _start. */
_Noreturn void start_program(int argc, char **argv)
{
    for (const char *rest = argv[0]; rest; rest = strchr(rest, '/')) {
        rest += *rest == '/';
        program_name = rest;
    }
    exit(main(argc, argv));
}

void exit(int status)
{
    flush();
    for (;;)
        syscall(SYS_EXIT_GROUP, status);
}
