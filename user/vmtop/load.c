/*
 * The load is a stream of short jobs, a fixed number at a time, as in a batch system. Endless jobs
 * would hide thrashing: one that once has all its pages in uses them too often to lose any, and
 * keeps the CPU busy while the others starve.
 *
 * The jobs count the time that they spend computing. CPU use cannot stand in for that: on a slow
 * host, serving the faults takes as long as the device does, so a thrashing CPU looks busy.
 */
#include "user/vmtop/vmtop.h"

#define MAX_JOBS    20
#define JOB_PERCENT 80 /* of the frames */

/* In each step, a job writes to some of its pages at random, and then computes. */
#define JOB_STEPS   6000
#define STEP_WRITES 100
#define STEP_US     250

static uint32_t *work_us; /* shared with the jobs */
static int pids[MAX_JOBS];
static int count;

int load_size(void)
{
    return count;
}

bool load_has(int pid)
{
    for (int i = 0; i < count; i++)
        if (pids[i] == pid)
            return true;
    return false;
}

uint32_t load_work_us(void)
{
    return work_us ? *work_us : 0;
}

/* Stands for the useful part of a job. It touches no page that could be missing. */
static uint32_t compute_for_a_moment(void)
{
    uint64_t start = clock_ns(CLOCK_PROCESS_CPUTIME_ID), spent = 0;
    for (; spent < STEP_US * NS_PER_US; spent = clock_ns(CLOCK_PROCESS_CPUTIME_ID) - start)
        SPEND_INSTRUCTIONS(10000, 2);
    return (uint32_t)(spent / NS_PER_US);
}

static _Noreturn void become_job(void)
{
    struct vm_stats stats;
    read_stats(&stats);
    uint32_t pages = (uint32_t)stats.frames * JOB_PERCENT / 100, random = (uint32_t)getpid();
    volatile char(*data)[PAGE_SIZE] = allocate_pages(pages);
    for (uint32_t step = 0; step < JOB_STEPS; step++) {
        for (int i = 0; i < STEP_WRITES; i++)
            data[random_below(&random, pages)][0]++;
        __atomic_fetch_add(work_us, compute_for_a_moment(), __ATOMIC_RELAXED);
    }
    exit(0);
}

void load_add(char notice[MESSAGE_SIZE])
{
    if (!work_us)
        work_us = allocate_shared_page();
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
