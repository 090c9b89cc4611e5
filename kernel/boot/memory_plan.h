/* Fitting the options to the machine's RAM. */
#pragma once

#include "lib/abi.h"

/*
 * Shrinks the sizes that were left at their defaults, and says so, if the machine is too small
 * for them. False if even that is not enough. `preloaded` is the pages of the boot files.
 */
bool memory_plan(uint32_t preloaded, char why[MESSAGE_SIZE]);
