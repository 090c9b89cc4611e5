/* Each process keeps its own x87 and SSE registers and modes across switches, faults and fork. */
#include "tests/programs/glibc/check.h"

#include <fenv.h>
#include <math.h>
#include <sched.h>

enum {
    CHILDREN = 4,
    ROUNDS = 40
};

static const int rounding[CHILDREN] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};

/* Holds a value in an x87 and an SSE register while it faults, yields and is preempted. */
__attribute__((target("sse2"))) static bool registers_survive(double value, char *fresh_page)
{
    double from_x87, from_sse;
    int call = SYS_sched_yield, spins = 100000;
    __asm__ volatile("fldl %[value]; movsd %[value], %%xmm5\n"
                     "movb $1, (%[page]); int $0x80\n"
                     "1: decl %[spins]; jnz 1b\n"
                     "fstpl %[x87]; movsd %%xmm5, %[sse]"
                     : [x87] "=m"(from_x87), [sse] "=m"(from_sse), "+a"(call), [spins] "+r"(spins)
                     : [value] "m"(value), [page] "r"(fresh_page)
                     : "xmm5", "st(7)", "memory");
    return from_x87 == value && from_sse == value;
}

static int compute(int child)
{
    char *pages = map_anonymous(ROUNDS);
    int wrong = 0;
    fesetround(rounding[child]);
    for (int round = 0; round < ROUNDS; round++) {
        wrong += !registers_survive(child * 1000 + round + 0.5, pages + round * PAGE);
        wrong += fegetround() != rounding[child];
    }
    return wrong;
}

static double divide(double dividend, double divisor)
{
    volatile double hidden = divisor, quotient = dividend / hidden;
    return quotient;
}

int main(int argc, char **argv)
{
    if (argc > 1)
        return fegetround() == FE_TONEAREST && fetestexcept(FE_ALL_EXCEPT) == 0 ? 0 : 1;

    pid_t children[CHILDREN];
    for (int i = 0; i < CHILDREN; i++)
        if ((children[i] = start_child()) == 0)
            exit(compute(i));
    for (int i = 0; i < CHILDREN; i++)
        EQUAL(ending_of(children[i]), 0);

    double sum = 0;
    for (int i = 1; i <= 2000; i++)
        sum += sqrt(i) * sin(i) / exp(i / 1000.0);
    printf("%.9f\n", sum);
    HOLDS(divide(1, 0) == INFINITY);
    DIES(SIGFPE, feclearexcept(FE_ALL_EXCEPT); feenableexcept(FE_DIVBYZERO); divide(1, 0);
         __asm__ volatile("fwait"));

    fesetround(FE_UPWARD);
    SURVIVES(EQUAL(fegetround(), FE_UPWARD));
    SURVIVES(execl(argv[0], argv[0], "fresh modes", NULL); abort());
    return failures;
}
