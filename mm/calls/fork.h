/* fork copies no page. It shares them all, and fetch/cow.c copies one when it is written. */
#pragma once

#include "mm/structures/space.h"

/*
 * Makes the empty `child` share everything with the running `parent`. May sleep. False if memory
 * ran out, or the parent was killed.
 */
bool fork_space(struct space *child, struct space *parent);
