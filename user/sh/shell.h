/*
 * The parts of the shell. A line passes through them in this order:
 *
 *     editor.c -> sh.c -> parser.c -> execute.c -> builtins.c, or jobs.c for a program
 */
#pragma once

#include "user/lib/user.h"

#define LINE_SIZE    1024
#define MAX_WORDS    128 /* in a pipeline */
#define MAX_STAGES   8
#define STANDARD_FDS 3
#define INTERRUPTED  (128 + SIGINT) /* the status of a job that Ctrl-C killed */

struct redirection {
    const char *path; /* or NULL to leave the descriptor alone */
    int flags;
};

struct command {
    char **argv;
    struct redirection redirections[STANDARD_FDS];
};

/* What follows a pipeline. */
enum ending {
    THEN,       /* ; or the end of the line */
    BACKGROUND, /* & */
    IF_SUCCESS, /* && */
    IF_FAILURE, /* || */
};

struct pipeline {
    struct command stages[MAX_STAGES];
    int stage_count; /* 0 for an empty line */
    enum ending ending;
    char *words[MAX_WORDS + MAX_STAGES]; /* each stage's argv, with its NULL */
    char letters[2 * LINE_SIZE];         /* what the words and paths point into */
};

/* The values of $? and $!. */
extern int last_status, last_background_pid;

/* Whether this process owns a terminal, and so edits lines and gives each job a process group. */
extern bool interactive;

/* editor.c: reads a line from the terminal. False at Ctrl-D. */
bool edit_line(const char *prompt, char line[LINE_SIZE]);

/* parser.c: reads one pipeline and moves `*text` past it. Returns what is wrong, or NULL. */
const char *parse_pipeline(const char **text, struct pipeline *pipeline);

/* execute.c: runs a pipeline, and returns its status. */
int execute(const struct pipeline *pipeline);
int execute_words(char **argv);

/* builtins.c: the function behind a command that must run in the shell itself, or NULL. */
typedef int builtin(char **argv);
builtin *find_builtin(const char *name);

/* jobs.c: a job is the processes of one pipeline. The first of them leads its group. */
struct job {
    int number;
    int pids[MAX_STAGES]; /* negated once the process has been waited for */
    int process_count;
    int status; /* of the last process, as waitpid gave it */
    char title[48];
};

struct job *job_create(const struct pipeline *pipeline); /* NULL if there are too many */
int job_fork(struct job *job);                           /* like fork, into the job */
int job_wait(struct job *job);                           /* forgets the job; returns its $? */
int job_signal(const struct job *job, int signal);
struct job *job_find(const char *name); /* %NUMBER or a pid; NULL if there is no such job */
int jobs_wait_all(void);
void jobs_list(void);
void jobs_report_finished(void);

/* signals.c: names such as SIGSEGV. signal_number reads a name or a number, or else gives -1. */
const char *signal_name(int signal);
int signal_number(const char *text);
