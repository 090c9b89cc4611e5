/* Steps that a worker takes in the company of processes that do nothing useful. */
#include "user/torture/torture.h"

#define MOST_SHARERS 60

static void await_end_of_pipe(const int ends[2])
{
    char nothing;
    close(ends[1]);
    read(ends[0], &nothing, 1);
}

/* Forks a process that runs `body`, which must return once the worker closes the pipe or dies. */
static int start_companion(const int ends[2], void (*body)(const int ends[2]))
{
    int pid = fork_helper();
    if (pid == 0) {
        body(ends);
        exit(0);
    }
    return pid;
}

static void work_among(uint32_t count, void (*body)(const int ends[2]))
{
    int ends[2], companions[MOST_SHARERS];
    must("pipe", pipe(ends));
    for (uint32_t i = 0; i < count; i++)
        companions[i] = start_companion(ends, body);
    sleep_ns(choose(8) * NS_PER_MS);
    for (int i = 0; i < 6; i++) {
        step_straddle();
        step_write();
        step_read();
    }
    close(ends[1]);
    close(ends[0]);
    for (uint32_t i = 0; i < count; i++)
        await(companions[i], 0);
}

/* The loop changes no register and makes no call, so it takes another process to end it. */
static void keep_a_busy_loop(const int ends[2])
{
    int spinner = fork_helper();
    if (spinner == 0) {
        close(ends[1]);
        close(ALIVE_FD);
        for (;;)
            continue;
    }
    await_end_of_pipe(ends);
    must("kill", kill(spinner, SIGKILL));
    await(spinner, SIGKILL);
}

void step_busy_loop(void)
{
    work_among(1, keep_a_busy_loop);
}

void step_sharers(void)
{
    work_among(1 + choose(MOST_SHARERS), await_end_of_pipe);
}
