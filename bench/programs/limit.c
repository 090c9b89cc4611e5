/* Runs a program that has no time limit of its own, and reports whether it had to be stopped. */
#include "user/lib/user.h"

int main(int argc, char **argv)
{
    if (argc < 3)
        usage_error("usage: limit SECONDS PROGRAM [ARGUMENT]...");
    uint64_t ns = seconds_argument("SECONDS", argv[1]);

    int program = fork();
    if (program == 0)
        fail("%s: %s", argv[2], error_text(execv(argv[2], argv + 2)));
    int timer = fork();
    if (timer == 0) {
        sleep_ns(ns);
        exit(0);
    }
    if (program < 0 || timer < 0)
        fail("cannot fork");

    int status = 0;
    bool stopped = waitpid(-1, &status, 0) == timer;
    kill(stopped ? program : timer, SIGKILL);
    printf("stopped=%d\n", stopped);
    return status_code(status);
}
