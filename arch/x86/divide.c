/*
 * 64-bit division, which the compiler turns into calls of these functions. Its own library cannot
 * serve, because that expects arguments on the stack and the kernel passes them in registers.
 */
#include "lib/base.h"

uint64_t __udivmoddi4(uint64_t dividend, uint64_t divisor, uint64_t *remainder)
{
    uint64_t quotient = 0;
    if (dividend <= UINT32_MAX && divisor <= UINT32_MAX) {
        quotient = (uint32_t)dividend / (uint32_t)divisor;
        dividend = (uint32_t)dividend % (uint32_t)divisor;
    } else if (divisor <= dividend) {
        /* Long division, from the highest bit that the quotient can have. */
        for (int bit = __builtin_clzll(divisor) - __builtin_clzll(dividend); bit >= 0; bit--) {
            if (divisor << bit <= dividend) {
                dividend -= divisor << bit;
                quotient |= 1ull << bit;
            }
        }
    }
    *remainder = dividend;
    return quotient;
}

uint64_t __udivdi3(uint64_t dividend, uint64_t divisor)
{
    uint64_t remainder;
    return __udivmoddi4(dividend, divisor, &remainder);
}

uint64_t __umoddi3(uint64_t dividend, uint64_t divisor)
{
    uint64_t remainder;
    __udivmoddi4(dividend, divisor, &remainder);
    return remainder;
}

static uint64_t negated_if(bool negative, uint64_t value)
{
    return negative ? -value : value;
}

int64_t __divmoddi4(int64_t dividend, int64_t divisor, int64_t *remainder)
{
    uint64_t rest;
    uint64_t quotient =
        __udivmoddi4(negated_if(dividend < 0, dividend), negated_if(divisor < 0, divisor), &rest);
    *remainder = (int64_t)negated_if(dividend < 0, rest);
    return (int64_t)negated_if((dividend < 0) != (divisor < 0), quotient);
}

int64_t __divdi3(int64_t dividend, int64_t divisor)
{
    int64_t remainder;
    return __divmoddi4(dividend, divisor, &remainder);
}

int64_t __moddi3(int64_t dividend, int64_t divisor)
{
    int64_t remainder;
    __divmoddi4(dividend, divisor, &remainder);
    return remainder;
}
