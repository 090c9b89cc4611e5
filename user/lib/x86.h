/* The two instructions that programs need and C lacks. */
#pragma once

#include "lib/base.h"

/* syscall(SYS_NAME, up to six integers or pointers). A failure is a negated error number. */
#define syscall(...) SYSCALL_PADDED(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)
#define SYSCALL_PADDED(number, a, b, c, d, e, f, ...) \
    syscall6(number, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f))

long syscall6(long number, long a, long b, long c, long d, long e, long f);

/* Under `pagelab run`, a tick is one instruction and one nanosecond. */
static inline uint64_t rdtsc(void)
{
    uint64_t ticks;
    __asm__ volatile("rdtsc" : "=A"(ticks) : : "memory");
    return ticks;
}
