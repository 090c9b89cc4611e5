/* The few things that programs need and C cannot say. */
#pragma once

#include "lib/base.h"

/* syscall(SYS_NAME, up to six integers or pointers). A failure is a negated error number. */
#define syscall(...) SYSCALL_PADDED(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)
#define SYSCALL_PADDED(number, a, b, c, d, e, f, ...) \
    syscall6(number, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f))

long syscall6(long number, long a, long b, long c, long d, long e, long f);

/* The child runs in the caller's memory, and must not return from the function that called this. */
__attribute__((returns_twice)) int vfork(void);

/* Where a signal handler returns to. It is never called. */
void return_from_handler(void);

/* Under `pagelab run`, a tick is one instruction and one nanosecond. */
static inline uint64_t rdtsc(void)
{
    uint64_t ticks;
    __asm__ volatile("rdtsc" : "=A"(ticks) : : "memory");
    return ticks;
}

/* Belongs in a loop that waits for another process. Under `pagelab run` it ends a turn. */
static inline void spin_pause(void)
{
    __asm__ volatile("pause" : : : "memory");
}

/*
 * Runs `count` instructions, rounded down to a multiple of `step`, and touches no memory. Each turn
 * of the loop is `step` instructions, a constant of at least 2. A loop in C would not do, because
 * compilers differ in the instructions that they make of it.
 */
#define SPEND_INSTRUCTIONS(count, step)                     \
    do {                                                    \
        uint32_t turns_left = (count) / (step);             \
        if (turns_left)                                     \
            __asm__ volatile("1: .fill %c[nops], 1, 0x90\n" \
                             "dec %[turns]\n"               \
                             "jnz 1b"                       \
                             : [turns] "+r"(turns_left)     \
                             : [nops] "i"(-2 + (step)));    \
    } while (0)
