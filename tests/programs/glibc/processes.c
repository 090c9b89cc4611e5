/* fork, vfork, exec, exit, wait and kill. */
#include "tests/programs/glibc/check.h"

#include <spawn.h>

static char *self;
static volatile int in_data = 1;

static void copies(void)
{
    volatile int on_stack = 2;
    char *mapped = map_anonymous(40);
    memset(mapped, 3, 40 * PAGE);
    pid_t parent = getpid();
    SURVIVES(EQUAL(getppid(), parent); HOLDS(getpid() != parent));
    SURVIVES(in_data = on_stack = 9; memset(mapped, 9, 40 * PAGE));
    HOLDS(in_data == 1 && on_stack == 2 && all_bytes_are(mapped, 40 * PAGE, 3));

    int gate[2];
    WORKS(pipe(gate));
    pid_t child = start_child();
    if (child == 0)
        exit(read(gate[0], mapped, 1) == 1 && all_bytes_are(mapped + 1, 40 * PAGE - 1, 3));
    memset(mapped, 4, 40 * PAGE);
    EQUAL(write(gate[1], "!", 1), 1);
    EQUAL(ending_of(child), 1);
    EQUAL(mapped[0], 4);
    close(gate[0]);
    close(gate[1]);
}

static void waiting(void)
{
    int status, sum = 0;
    FAILS(wait(NULL), ECHILD);
    FAILS(waitpid(getpid(), NULL, 0), ECHILD);
    ENDS_WITH(255, _exit(-1));
    ENDS_WITH(1, _exit(257));
    for (int i = 1; i <= 20; i++)
        if (start_child() == 0)
            _exit(i);
    while (wait(&status) > 0)
        sum += WEXITSTATUS(status);
    EQUAL(sum, 210);

    pid_t sleeper = start_child();
    if (sleeper == 0)
        _exit(pause());
    EQUAL(waitpid(sleeper, &status, WNOHANG), 0);
    FAILS(waitpid(sleeper, &status, 0x100), EINVAL);
    WORKS(kill(sleeper, 0));
    FAILS(kill(sleeper, 65), EINVAL);
    WORKS(kill(sleeper, SIGCHLD));
    WORKS(kill(sleeper, SIGTERM));
    EQUAL(ending_of(sleeper), -SIGTERM);
    FAILS(kill(sleeper, 0), ESRCH);

    pid_t spinner = start_child();
    if (spinner == 0)
        for (;;)
            in_data++;
    WORKS(setpgid(spinner, spinner));
    usleep(2000);
    WORKS(kill(-spinner, SIGKILL));
    HOLDS(waitpid(-spinner, &status, 0) == spinner && WTERMSIG(status) == SIGKILL);
}

static void orphans(void)
{
    int line[2];
    WORKS(pipe(line));
    pid_t middle = start_child();
    if (middle == 0) {
        pid_t parent = getpid();
        if (fork() == 0) {
            while (getppid() == parent)
                usleep(1000);
            _exit(write(line[1], "o", 1) != 1);
        }
        _exit(0);
    }
    close(line[1]);
    char byte;
    EQUAL(ending_of(middle), 0);
    EQUAL(read(line[0], &byte, 1), 1);
    EQUAL(read(line[0], &byte, 1), 0);
    close(line[0]);
}

static int after_exec(int argc, char **argv)
{
    if (strcmp(argv[1], "show") == 0) {
        for (int i = 2; i < argc; i++)
            printf("argument [%s]\n", argv[i]);
        for (char **variable = environ; *variable; variable++)
            printf("variable [%s]\n", *variable);
        EQUAL(in_data, 1);
        return 40 + argc;
    }
    if (strcmp(argv[1], "length") == 0)
        return strlen(argv[2]) == 20000 && all_bytes_are(argv[2], 20000, 'x') ? 0 : 1;
    return (fcntl(10, F_GETFD) == 0) + 2 * (fcntl(11, F_GETFD) == -1);
}

static void executing(void)
{
    char *arguments[] = {"another name", "show", "", "two words", NULL};
    char *variables[] = {"A=1", "EMPTY=", NULL};
    ENDS_WITH(44, in_data = 5; execve(self, arguments, variables));
    ENDS_WITH(3, dup2(1, 10); dup2(1, 11); fcntl(11, F_SETFD, FD_CLOEXEC);
              execl(self, self, "descriptors", NULL));

    char *text = map_anonymous(64);
    memset(text, 'x', 20000);
    push_out();
    SURVIVES(execl(self, self, "length", text, NULL); abort());
    memset(text, 'x', 63 * PAGE);
    FAILS(execl(self, self, "length", text, NULL), E2BIG);
    FAILS(execl("missing", "missing", NULL), ENOENT);

    int fd = open("words", O_WRONLY | O_CREAT, 0755);
    EQUAL(write(fd, "not a program\n", 14), 14);
    close(fd);
    FAILS(execl("./words", "words", NULL), ENOEXEC);
    unlink("words");

    pid_t child = vfork();
    if (child == 0) {
        execve(self, arguments, variables);
        _exit(1);
    }
    EQUAL(ending_of(child), 44);
    int error = posix_spawn(&child, self, NULL, NULL, arguments, variables);
    EQUAL(error ? error : ending_of(child), 44);
}

static void priorities(void)
{
    SURVIVES(WORKS(setpriority(PRIO_PROCESS, 0, 50)); EQUAL(getpriority(PRIO_PROCESS, 0), 19);
             SURVIVES(EQUAL(getpriority(PRIO_PROCESS, 0), 19)));
}

int main(int argc, char **argv)
{
    if (argc > 1)
        return after_exec(argc, argv);
    self = argv[0];
    copies();
    waiting();
    executing();
    priorities();
    orphans();
    return failures;
}
