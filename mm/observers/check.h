/*
 * check=on: the invariants of the paging system, written as code. The page tables, the core map,
 * the pools, the working sets and the swap map each say who owns what, and they must all agree.
 * Any disagreement is a panic.
 */
#pragma once

#include "lib/base.h"

/* Checks as often as it can without taking more than a third of the processor. */
void check_now_and_then(void);
/* After a review that began at `time`: the suspended are in the queue, and within their bound. */
void check_suspensions(uint64_t time);
/* For when every process and file is gone. */
void check_nothing_is_left(void);
