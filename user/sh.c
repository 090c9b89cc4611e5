/* The shell: where its lines come from, and the order in which a line's pipelines run. */
#include "user/lib/terminal.h"
#include "user/sh/shell.h"

int last_status, last_background_pid;
bool interactive;

static const char banner[] =
    "\n"
    "Welcome to PageLab. To watch the kernel page, swap and recover, try:\n"
    "\n"
    "  thrash                          more work than memory holds\n"
    "  set load-control=off; thrash    the same with no load control\n"
    "  vmtop                           live: t starts a load, l switches load control\n"
    "\n"
    "'help' lists the commands. 'poweroff' quits.\n"
    "\n";

static const char *find_syntax_error(const char *text, struct pipeline *scratch)
{
    for (bool conditional = false; *text || conditional;) {
        const char *error = parse_pipeline(&text, scratch);
        if (error)
            return error;
        if (conditional && scratch->stage_count == 0)
            return "a command must follow && and ||";
        if (conditional && scratch->ending == BACKGROUND)
            return "to run a list with && or || in the background, use sh -c 'LIST' &";
        conditional = scratch->ending == IF_SUCCESS || scratch->ending == IF_FAILURE;
    }
    return NULL;
}

/* Runs nothing if any of the text is malformed. Each pipeline is read anew, for its $? and $!. */
static void run_text(const char *text)
{
    static struct pipeline pipeline;
    const char *error = find_syntax_error(text, &pipeline);
    if (error) {
        warn("%s", error);
        last_status = EXIT_USAGE;
        if (!interactive)
            exit(last_status);
        return;
    }
    for (bool wanted = true; *text;) {
        parse_pipeline(&text, &pipeline);
        if (wanted && pipeline.stage_count > 0) {
            last_status = execute(&pipeline);
            if (interactive && last_status == INTERRUPTED)
                return;
        }
        wanted = pipeline.ending != (last_status == 0 ? IF_FAILURE : IF_SUCCESS);
    }
}

/* A byte at a time, so that a command which reads the same input starts at the next line. */
static void run_script(int fd, char line[LINE_SIZE])
{
    for (int count = 1; count > 0;) {
        size_t length = 0;
        while ((count = read(fd, &line[length], 1)) > 0 && line[length] != '\n')
            if (++length == LINE_SIZE)
                fail("a line is longer than %d characters", LINE_SIZE - 1);
        if (count < 0)
            fail("cannot read the commands: %s", error_text(count));
        line[length] = '\0';
        run_text(line);
    }
}

static void converse(char line[LINE_SIZE])
{
    interactive = true;
    syscall(SYS_SETPGID, 0, 0);
    terminal_give(getpid());
    printf("%s", banner);
    while (edit_line("pagelab$ ", line)) {
        run_text(line);
        jobs_report_finished();
    }
}

int main(int argc, char **argv)
{
    static char line[LINE_SIZE];
    offer_help(argv, "sh [-c COMMANDS | FILE]\n"
                     "Runs commands from the argument, a file or standard input. See sh -c help.");
    if (argc == 3 && strcmp(argv[1], "-c") == 0) {
        run_text(argv[2]);
    } else if (argc == 2 && argv[1][0] != '-') {
        int fd = open(argv[1], O_RDONLY | O_CLOEXEC);
        if (fd < 0)
            fail("%s: %s", argv[1], error_text(fd));
        run_script(fd, line);
    } else if (argc > 1) {
        usage_error("expected a file, or -c and the commands as one argument");
    } else if (terminal_save()) {
        converse(line);
    } else {
        run_script(STDIN, line);
    }
    return last_status;
}
