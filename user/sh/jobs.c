/* The jobs that have started and not yet been waited for, and which of them has the terminal. */
#include "user/lib/terminal.h"
#include "user/sh/shell.h"

#define MAX_JOBS 256

/* A job's number is its index plus one, or 0 in a free entry. Unused entries are never touched. */
static struct job jobs[MAX_JOBS];
static int jobs_used;

struct job *job_create(const struct pipeline *pipeline)
{
    int index = 0;
    while (index < jobs_used && jobs[index].number)
        index++;
    if (index == MAX_JOBS)
        return NULL;
    jobs_used = MAX(jobs_used, index + 1);

    struct job *job = &jobs[index];
    *job = (struct job){.number = index + 1};
    for (int stage = 0; stage < pipeline->stage_count; stage++) {
        char **argv = pipeline->stages[stage].argv;
        for (int i = 0; argv[i]; i++)
            format_append(job->title, sizeof job->title, "%s%s",
                          i       ? " "
                          : stage ? " | "
                                  : "",
                          argv[i]);
    }
    return job;
}

static int group_of(const struct job *job)
{
    return MAX(job->pids[0], -job->pids[0]);
}

int job_fork(struct job *job)
{
    int pid = fork();
    /* Both sides set the group, since either may run first. A 0 means the child itself. */
    if (pid >= 0 && interactive)
        syscall(SYS_SETPGID, pid, group_of(job));
    if (pid > 0)
        job->pids[job->process_count++] = pid;
    return pid;
}

/* Waits for the job's processes, with waitpid's options. True once they have all ended. */
static bool collect(struct job *job, int options)
{
    bool ended = true;
    for (int i = 0; i < job->process_count; i++) {
        int pid = job->pids[i], status = 0;
        if (pid < 0)
            continue;
        if (waitpid(pid, &status, options) == 0) {
            ended = false;
            continue;
        }
        job->pids[i] = -pid;
        if (i == job->process_count - 1)
            job->status = status;
    }
    return ended;
}

static const char *describe_end(int status)
{
    static char text[48];
    int signal = status_signal(status);
    if (signal)
        format(text, sizeof text, "killed by signal %d (%s)", signal, signal_name(signal));
    else
        format(text, sizeof text, status ? "exit status %d" : "done", status_code(status));
    return text;
}

int job_wait(struct job *job)
{
    if (interactive && job->process_count > 0)
        terminal_give(group_of(job));
    collect(job, 0);
    if (interactive) {
        terminal_give(getpid());
        terminal_restore();
    }
    if (status_signal(job->status))
        warn("%s: %s", job->title, describe_end(job->status));
    job->number = 0;
    return status_code(job->status);
}

int job_signal(const struct job *job, int signal)
{
    if (interactive && job->process_count > 0)
        return kill(-group_of(job), signal);
    int error = -ESRCH;
    for (int i = 0; i < job->process_count; i++)
        if (job->pids[i] > 0)
            error = kill(job->pids[i], signal);
    return error;
}

struct job *job_find(const char *name)
{
    uint32_t wanted;
    bool by_number = *name == '%';
    if (!parse_number(name + by_number, &wanted) || wanted > INT32_MAX)
        return NULL;
    for (struct job *job = jobs; job < jobs + jobs_used; job++)
        for (int i = 0; job->number && i < job->process_count; i++)
            if ((int)wanted == (by_number ? job->number : MAX(job->pids[i], -job->pids[i])))
                return job;
    return NULL;
}

/* Ctrl-C reaches only the job that is being waited for, so the shell passes it on to the rest. */
int jobs_wait_all(void)
{
    bool interrupted = false;
    for (struct job *job = jobs; job < jobs + jobs_used; job++) {
        if (!job->number)
            continue;
        if (interrupted)
            job_signal(job, SIGINT);
        interrupted |= job_wait(job) == INTERRUPTED && interactive;
    }
    return interrupted ? INTERRUPTED : 0;
}

void jobs_report_finished(void)
{
    for (struct job *job = jobs; job < jobs + jobs_used; job++) {
        if (job->number && collect(job, WNOHANG)) {
            printf("[%d] %s: %s\n", job->number, job->title, describe_end(job->status));
            job->number = 0;
        }
    }
}

void jobs_list(void)
{
    if (interactive)
        jobs_report_finished();
    for (struct job *job = jobs; job < jobs + jobs_used; job++)
        if (job->number && job->process_count > 0)
            printf("[%d] %d %s\n", job->number, group_of(job), job->title);
}
