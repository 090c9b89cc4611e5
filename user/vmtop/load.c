/*
 * The load is a stream of short jobs, a fixed number at a time, as in a batch system. Endless jobs
 * would hide thrashing: one that once has all its pages in uses them too often to lose any, and
 * keeps the CPU busy while the others starve.
 */
#include "user/vmtop/vmtop.h"

#define MAX_JOBS    20
#define JOB_PERCENT 80 /* of the frames */

static int pids[MAX_JOBS];
static int count;

int load_size(void)
{
    return count;
}

static _Noreturn void become_job(void)
{
    struct vm_stats stats;
    char pages[32];
    read_stats(&stats);
    format(pages, sizeof pages, "pages=%llu", stats.frames * JOB_PERCENT / 100);
    dup2(open("/dev/null", O_WRONLY), STDOUT);
    exec_command((char *[]){"thrash", pages, "procs=1", "refs=150000", NULL});
}

void load_add(char notice[MESSAGE_SIZE])
{
    int pid = count < MAX_JOBS ? fork() : -EAGAIN;
    if (pid == 0)
        become_job();
    if (pid > 0)
        pids[count++] = pid;
    else
        format(notice, MESSAGE_SIZE, "cannot add to the load: %s", error_text(pid));
}

void load_renew(char notice[MESSAGE_SIZE])
{
    for (int i = count - 1; i >= 0; i--) {
        int pid = pids[i], status;
        if (waitpid(pid, &status, WNOHANG) != pid)
            continue;
        pids[i] = pids[--count];
        if (status == 0) {
            load_add(notice);
        } else {
            format(notice, MESSAGE_SIZE, "process %d of the load %s", pid,
                   status_signal(status) ? "was killed" : "failed");
            screen_clear(); /* its last words have gone over the picture */
        }
    }
}

void load_remove(void)
{
    int pid = pids[--count];
    kill(pid, SIGKILL);
    waitpid(pid, NULL, 0);
}

void load_stop(void)
{
    while (count > 0)
        load_remove();
}
