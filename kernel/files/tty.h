/* The terminal: the standard streams of the first process. */
#pragma once

#include "kernel/files/descriptor.h"

/* They differ only with console=host, where each stands for one of the launcher's. */
extern const struct stream_kind tty_input_stream, tty_output_stream, tty_error_stream;

/* Starts to take input, and sets the modes that a program expects to find. */
void tty_reset(void);
/* As ioctl(2). */
int tty_control(const struct stream *stream, uint32_t request, vaddr_t argument);
