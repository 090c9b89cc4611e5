/* Output: to the serial port and the screen, or with console=host, to the launcher. */
#pragma once

#include <stdarg.h>

#include "arch/x86/emulator.h"

void console_init(void);
void console_write(enum channel channel, const char *bytes, size_t size);

void console_vprint(enum channel channel, const char *text, va_list args);
void console_print(enum channel channel, const char *text, ...) PRINTF_LIKE(2, 3);
/* A message from the kernel. */
#define console_log(...) console_print(CHANNEL_KERNEL, __VA_ARGS__)

/* Tells the launcher, if there is one, what its exit status should be, and powers off. */
_Noreturn void console_power_off(int status);

#define STATUS_KERNEL_FAILED 125
