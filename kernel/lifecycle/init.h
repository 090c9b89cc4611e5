/* The first kernel thread. It runs the first program, adopts orphans, and shuts the system down. */
#pragma once

#include "kernel/options/options.h"

/* Notes how much of the kernel's memory is in use while there are no files, pools or programs. */
void init_note_baseline(void);
/* With no command, the first program is the shell, and it is started again whenever it ends. */
void init_set_command(struct command command);
_Noreturn void init_main(void);

/* Has init shut the system down. */
void init_power_off(void);
