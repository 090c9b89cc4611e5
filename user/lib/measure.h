/* What a piece of work cost this process and the children that it has waited for. */
#pragma once

#include "lib/base.h"

struct cost {
    uint64_t elapsed_ns, cpu_ns;
    uint32_t faults, major_faults;
};

/* The totals so far: the starting point of a measurement. */
struct cost cost_now(void);

/* Prints "LABEL elapsed 12.345 ms, CPU 99%, 70 faults (3 major)" for the time since `start`. */
void cost_report(int fd, const char *label, const struct cost *start);

/* `part` of `whole`, to the nearest percent. It is 0 when `whole` is. */
uint32_t percent(uint64_t part, uint64_t whole);

uint32_t per_second(uint64_t count, uint64_t ns);
