/* Executes each file named, in a child with a time limit, and prints what became of it. */
#include "tests/programs/guest_only.h"
#include "tests/programs/witness.h"

int main(int argc, char **argv)
{
    require_pagelab();
    struct witness witness = start_witness();
    volatile int *error =
        mmap(NULL, PAGE_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    for (int i = 1; i < argc; i++) {
        *error = 0;
        int status = 0, child = fork(), waited = 0;
        if (child < 0)
            fail("fork: %s", error_text(child));
        if (child == 0) {
            dup2(open("/dev/null", O_WRONLY), STDOUT);
            *error = -execv(argv[i], (char *[]){argv[i], NULL});
            exit(0);
        }
        for (; waitpid(child, &status, WNOHANG) == 0; sleep_ns(NS_PER_MS))
            if (++waited == 10)
                kill(child, SIGKILL);
        if (*error)
            printf("%s error %d\n", argv[i], *error);
        else
            printf("%s status %d\n", argv[i], status_code(status));
    }
    hear_witness(witness);
    return 0;
}
