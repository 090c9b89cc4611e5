/* How much memory there is for working sets, and how much some of them take. */
#pragma once

#include "mm/load_control/suspension.h"

/* The frames that working sets may fill. */
uint32_t capacity(void);

/*
 * The frames that it takes to hold the working sets of the running processes that pass the test
 * `counts`, together with `pages` more for `newcomer`. If `counts` is NULL all count, and if
 * `newcomer` is NULL there is none.
 */
uint32_t frames_needed(load_test *counts, const struct load *newcomer, uint32_t pages);
/* Whether the running processes need more frames than there are. */
bool is_overloaded(void);

/* The smallest, such as a shell, have at most an eighth of the capacity between them. */
bool is_small(const struct load *load);
uint32_t pages_of_the_small(void);
/* Decides afresh who is small. Comes before a review. */
void find_the_small(void);
