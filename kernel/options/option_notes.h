/* Notes about options that have no effect as they were given, or not the expected one. */
#pragma once

#include "kernel/options/options.h"

/*
 * Writes a note such as "allocation=equal has no effect without scope=local". Each is given
 * once, until its option is assigned again or has had an effect. False if there are no more.
 */
bool option_take_note(char note[MESSAGE_SIZE]);
