/* All that arch/x86 needs from the layers above it. kernel/trap.c supplies these. */
#pragma once

#include "arch/x86/layout.h"

struct trap_frame;

void hook_system_call(struct trap_frame *trap);
void hook_page_fault(struct trap_frame *trap);
/* Any other exception, with its name and the signal and si_code that Linux would send. */
void hook_exception(struct trap_frame *trap, const char *name, int signal, int code);
_Noreturn void hook_double_fault(vaddr_t instruction, vaddr_t stack, vaddr_t frame);

/* The last step before any return to user mode. It may sleep, or never come back. */
void hook_return_to_user(void);

/* These come only with several processors. The first is for each but processor 0, once. */
_Noreturn void hook_cpu_started(void);
/* this_cpu has just taken the kernel's lock. */
void hook_cpu_entered(void);
/* `cpu` has answered a shootdown that began at `start_ns`. */
void hook_shootdown(unsigned cpu, vaddr_t address, uint64_t start_ns);
