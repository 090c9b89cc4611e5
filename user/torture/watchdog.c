/* A process that checks that the others get on. Without it, a hang would show only as silence. */
#include "user/torture/torture.h"

#define MOST_WATCHED 256

/* In looks, which are a second apart. */
#define LONGEST_STALL   5  /* of a process that is neither asleep by its own wish nor suspended */
#define LONGEST_SILENCE 30 /* of all the workers together */

struct sighting {
    int pid;
    uint32_t stalled; /* looks since it last ran */
    uint64_t cpu_ns;
};

static _Noreturn void raise_alarm(const char *what, int pid)
{
    warn("WRONG with seed %u: process %d %s", settings.seed, pid, what);
    kill(board->leader, SIGKILL);
    board->wrong = true;
    exit(EXIT_WRONG);
}

/* Only PageLab answers this call. */
static void look_at_each_process(void)
{
    static struct sighting sightings[MOST_WATCHED];
    struct process_info info;
    for (uint32_t i = 0; syscall(SYS_PROCESS_INFO, i, &info) == 0; i++) {
        struct sighting *last = &sightings[info.pid % MOST_WATCHED];
        bool wants_to_run = !strcmp(info.state, "ready") || !strcmp(info.state, "paging");
        bool stalled = wants_to_run && last->pid == info.pid && last->cpu_ns == info.cpu_ns;
        *last = (struct sighting){info.pid, stalled ? last->stalled + 1 : 0, info.cpu_ns};
        if (last->stalled == LONGEST_STALL)
            raise_alarm("wants to run, but has not run for seconds", info.pid);
    }
}

int start_watchdog(void)
{
    int pid = must("fork", fork());
    if (pid != 0)
        return pid;
    uint32_t last_work = 0, silent = 0;
    for (sleep_ns(NS_PER_S); syscall(SYS_GETPPID) == board->leader; sleep_ns(NS_PER_S)) {
        look_at_each_process();
        uint32_t work = board->pages_checked - board->steps_left;
        silent = work == last_work ? silent + 1 : 0;
        last_work = work;
        if (silent == LONGEST_SILENCE)
            raise_alarm("leads workers that have all stopped getting on", board->leader);
    }
    exit(0);
}
