/* panic() is declared in lib/panic.h. This is for when the trouble is in interrupted code. */
#pragma once

#include "arch/x86/layout.h"

/* The backtrace starts from the given instruction and frame pointer. */
_Noreturn void panic_at(vaddr_t instruction, vaddr_t frame, const char *text, ...)
    PRINTF_LIKE(3, 4);
