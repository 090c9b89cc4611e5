/* Each illegal act kills the process that commits it, with Linux's signal. */
#include "tests/programs/glibc/check.h"

#include <assert.h>

static const char constant[] = "read-only";
static volatile int zero;

static void bad_addresses(void)
{
    DIES(SIGSEGV, peek((char *)zero));
    DIES(SIGSEGV, poke((char *)zero + PAGE, 1));
    DIES(SIGSEGV, poke((char *)constant, 1));
    DIES(SIGSEGV, poke((char *)exit, 1));
    DIES(SIGSEGV, peek((char *)0xc0100000));
    DIES(SIGSEGV, poke((char *)0xfffff000, 1));
    DIES(SIGSEGV, ((void (*)(void))zero)());
    DIES(SIGSEGV, ((void (*)(void))0xc0100000)());
    DIES(SIGSEGV, __asm__ volatile("xor %esp, %esp; push %eax"));
}

static void bad_instructions(void)
{
    DIES(SIGFPE, zero = 7 / zero);
    DIES(SIGILL, __builtin_trap());
    DIES(SIGTRAP, __asm__ volatile("int3"));
    DIES(SIGTRAP, __asm__ volatile("pushf; orl $0x100, (%esp); popf; nop; nop"));
    DIES(SIGSEGV, __asm__ volatile("hlt"));
    DIES(SIGSEGV, __asm__ volatile("cli"));
    DIES(SIGSEGV, __asm__ volatile("inb $0x80, %al"));
    DIES(SIGSEGV, __asm__ volatile("mov %cr3, %eax"));
    DIES(SIGSEGV, __asm__ volatile("int $14"));
    DIES(SIGSEGV, __asm__ volatile("int $32"));
    DIES(SIGSEGV, __asm__ volatile("mov $0x10, %eax; mov %eax, %ss"));
}

/* The kernel must not rely on the flags or the segment registers that a program leaves it. */
static void odd_registers(void)
{
    char *fresh = map_anonymous(3);
    SURVIVES(__asm__ volatile("std; movb $1, (%0); cld"
                              :
                              : "r"(fresh + PAGE)
                              : "memory");
             HOLDS(all_bytes_are(fresh + PAGE + 1, PAGE - 1, 0)));
    ENDS_WITH(6, __asm__ volatile("mov %0, %%ds; mov %0, %%es; int $0x80"
                                  :
                                  : "r"(0), "a"(SYS_exit), "b"(6)));
    SURVIVES(__asm__ volatile("rdtscp; clflush (%%esp)" : : : "eax", "ecx", "edx"));
    SURVIVES(__asm__ volatile("pushf; orl $0x4000, (%esp); popf"); usleep(1000));
}

static void sent_signals(void)
{
    DIES(SIGABRT, abort());
    DIES(SIGABRT, close(STDERR_FILENO); assert(zero));
    DIES(SIGINT, raise(SIGINT));
    DIES(SIGUSR1, kill(getpid(), SIGUSR1));
    SURVIVES(raise(SIGCHLD); raise(SIGWINCH); raise(SIGURG); raise(SIGCONT));
}

int main(int argc, char **argv)
{
    if (argc > 1)
        return raise(atoi(argv[1]));
    bad_addresses();
    bad_instructions();
    odd_registers();
    sent_signals();
    return failures;
}
