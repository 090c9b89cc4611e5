/*
 * System calls. int 0x80 takes the number in eax and the arguments in ebx, ecx, edx, esi, edi and
 * ebp. Each call returns its result, or a negative error. Pointers arrive as vaddr_t.
 */
#pragma once

#include "arch/x86/layout.h"
#include "lib/abi.h"
#include "lib/linux.h"

/* Begins the definition of a call. The linker gathers their numbers, as it does the policies. */
#define SYSTEM_CALL(number, function, ...) \
    static int function(__VA_ARGS__);      \
    SAME_CALL(number, function, function); \
    static int function(__VA_ARGS__)

/* Gives a function that has been defined a further number, that of Linux's call `name`. */
#define SAME_CALL(number, name, function)       \
    static const struct system_call call_##name \
        __attribute__((used, section("calls"))) = {number, (void (*)(void))(function)}

struct system_call {
    uint32_t number;
    void (*function)(void);
};

/* For a wait with a time limit, or for a signal: EINTR, even if the handler has SA_RESTART. */
#define EINTR_FOR_GOOD 512

void syscall_init(void);
int syscall_dispatch(uint32_t number, const uint32_t args[6]);

/* A 64-bit argument comes as two halves. */
static inline int64_t join_halves(uint32_t low, int32_t high)
{
    return (int64_t)((uint64_t)high << 32 | low);
}
