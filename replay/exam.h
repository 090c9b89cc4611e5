/* --unlike: a random string that makes a good exam question. */
#pragma once

#include "replay/run.h"

/* Sets the command's string_seed to that of such a string for these policies, or refuses. */
void exam_choose_string(struct command *command, const struct run *runs, uint32_t count);
