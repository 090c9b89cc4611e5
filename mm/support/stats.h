/* The counters. Their names and meanings are in lib/abi.h. */
#pragma once

#include "lib/abi.h"

/* The gauges in it are brought up to date by inspect_stats. */
extern struct vm_stats vm_stats;
/* What fault_ns is made from: converting at each fault would be a waste. */
extern uint64_t cycles_in_faults;
