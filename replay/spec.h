/*
 * An engine knows a parameter's value only as a number. People may write some as words, as in
 * lfu:ties=fifo. Each result is good until the next call of either function.
 */
#pragma once

#include "replay/word.h"

const char *spec_for_engine(struct word typed);
const char *spec_for_people(const char *spec);
