/* Starting a pipeline: its processes, pipes and redirections. */
#include "user/sh/shell.h"

#define NO_FD (-1)

static void move_fd(int fd, int target)
{
    if (fd != NO_FD && fd != target) {
        dup2(fd, target);
        close(fd);
    }
}

static void close_fd(int fd)
{
    if (fd != NO_FD)
        close(fd);
}

static bool redirect(const struct command *command)
{
    for (int target = 0; target < STANDARD_FDS; target++) {
        const struct redirection *redirection = &command->redirections[target];
        if (!redirection->path)
            continue;
        int fd = open(redirection->path, redirection->flags);
        if (fd < 0) {
            warn("%s: %s", redirection->path, error_text(fd));
            return false;
        }
        move_fd(fd, target);
    }
    return true;
}

/* The shell needs its own descriptors back afterwards. */
static int run_builtin(builtin *function, const struct command *command)
{
    int saved[STANDARD_FDS];
    for (int fd = 0; fd < STANDARD_FDS; fd++) {
        int copy = command->redirections[fd].path ? syscall(SYS_DUP, fd) : NO_FD;
        saved[fd] = MAX(copy, NO_FD);
    }
    int status = redirect(command) ? function(command->argv) : 1;
    flush();
    for (int fd = 0; fd < STANDARD_FDS; fd++)
        move_fd(saved[fd], fd);
    return status;
}

static _Noreturn void become(const struct command *command, int input, int output)
{
    interactive = false;
    move_fd(input, STDIN);
    move_fd(output, STDOUT);
    if (!redirect(command))
        exit(1);
    builtin *function = find_builtin(command->argv[0]);
    if (function)
        exit(function(command->argv));
    exec_command(command->argv);
}

/* Returns 0, or the error that kept a stage from starting. */
static int start_stages(const struct pipeline *pipeline, struct job *job)
{
    /* A background job must not take keys that are meant for the shell. */
    int input = NO_FD, result = 0;
    if (pipeline->ending == BACKGROUND && (input = open("/dev/null", O_RDONLY)) < 0)
        return input;

    for (int stage = 0; stage < pipeline->stage_count && result >= 0; stage++) {
        int ends[2] = {NO_FD, NO_FD};
        if (stage + 1 < pipeline->stage_count)
            result = pipe(ends);
        if (result >= 0 && (result = job_fork(job)) == 0) {
            close_fd(ends[0]);
            become(&pipeline->stages[stage], input, ends[1]);
        }
        close_fd(input);
        close_fd(ends[1]);
        input = ends[0];
    }
    close_fd(input);
    return MIN(result, 0);
}

int execute(const struct pipeline *pipeline)
{
    const struct command *first = &pipeline->stages[0];
    builtin *function = find_builtin(first->argv[0]);
    if (function && pipeline->stage_count == 1 && pipeline->ending != BACKGROUND)
        return run_builtin(function, first);

    struct job *job = job_create(pipeline);
    if (!job) {
        warn("there are too many jobs; 'wait' for them, or 'kill' some");
        return 1;
    }
    int error = start_stages(pipeline, job);
    if (error) {
        warn("cannot start %s: %s", job->title, error_text(error));
        job_signal(job, SIGKILL);
        job_wait(job);
        return 1;
    }
    if (pipeline->ending != BACKGROUND)
        return job_wait(job);
    last_background_pid = job->pids[job->process_count - 1];
    if (interactive)
        printf("[%d] %d\n", job->number, last_background_pid);
    return 0;
}

int execute_words(char **argv)
{
    return execute(&(struct pipeline){.stages = {{.argv = argv}}, .stage_count = 1});
}
