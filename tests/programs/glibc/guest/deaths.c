/* Children die in each way that the kernel explains. test_kernel_answers.py reads its lines. */
#include "tests/programs/glibc/check.h"

static volatile int zero;

static void do_nothing(int signal, siginfo_t *info, void *context)
{
}

static void bad_addresses(void)
{
    char *short_file = map(2, PROT_READ, MAP_SHARED, lettered_file("short", 1), 0);
    char *lowest = (char *)0x10000, *stack_limit = (char *)0xc0000000 - 8 * MIB;
    DIES(SIGSEGV, peek(lowest - 1));
    DIES(SIGSEGV, peek(lowest));
    DIES(SIGSEGV, ((void (*)(void))zero)());
    DIES(SIGSEGV, poke((char *)0xc0000000, 1));
    DIES(SIGSEGV, poke(stack_limit - 1, 1));
    DIES(SIGSEGV, poke(stack_limit - MIB, 1));
    DIES(SIGSEGV, poke(short_file, 1));
    DIES(SIGSEGV, peek(map(1, PROT_NONE, PRIVATE, -1, 0)));
    DIES(SIGBUS, peek(short_file + PAGE));
}

static void fill_the_store(void)
{
    int fd = lettered_file("large", 0);
    unlink("large");
    ftruncate(fd, 2 * MIB);
    memset(map(2 * MIB / PAGE, READ_WRITE, MAP_SHARED, fd, 0), 1, 2 * MIB);
}

static void bad_frames(void)
{
    handle(SIGUSR1, do_nothing, SA_ONSTACK);
    sigaltstack(&(stack_t){map(8, PROT_READ, PRIVATE, -1, 0), 0, 8 * PAGE}, NULL);
    DIES(SIGSEGV, raise(SIGUSR1));
    DIES(SIGSEGV, __asm__ volatile("xor %%esp, %%esp; int $0x80" : : "a"(SYS_rt_sigreturn)));
}

/* The memory that the child has filled is its parent's, so only the death of both frees it. */
static void lend_to_a_hog(void)
{
    char *plenty = map_anonymous(64 * MIB / PAGE);
    if (vfork() == 0)
        _exit(!memset(plenty, 1, 64 * MIB)); /* NOLINT(clang-analyzer-unix.Vfork) */
}

int main(void)
{
    bad_addresses();
    DIES(SIGBUS, fill_the_store());
    DIES(SIGFPE, zero = 7 / zero);
    bad_frames();
    DIES(SIGKILL, lend_to_a_hog());
    return failures;
}
