/* What the workloads share: their settings, their processes, and pages that check themselves. */
#pragma once

#include "user/lib/user.h"

#define MAX_PAGES     (2048 * MIB / PAGE_SIZE)
#define MAX_PROCESSES 1000
#define PAGE_WORDS    (PAGE_SIZE / sizeof(uint32_t))

/* A workload that is no more than a reference string. */
struct pattern {
    uint32_t pages, refs, work, writes, procs, seed;
    uint32_t huge;       /* 1 if the pages lie in pages of 4 MiB */
    uint32_t lazy;       /* 1 if each page is filled at its first reference, not at the start */
    uint32_t nap, burst; /* it sleeps for `nap` microseconds after each `burst` references */
    uint32_t ms, warmup; /* unless ms is 0: the references repeat for warmup + ms milliseconds */

    /* The page of reference number `step`. `random` is the process's state for lib/random.h. */
    uint32_t (*next_page)(const struct pattern *pattern, uint32_t step, uint32_t *random);
};

/* parse_arguments for a pattern's fields, and for `extra` parameters of its own unless NULL. */
void parse_pattern(char **argv, const char *purpose, struct pattern *pattern,
                   const struct parameter *extra);

/*
 * In each process: fills the pages, in order, and then makes the references. Every reference
 * checks that its page holds what was last written there. Prints the result.
 */
void run_pattern(const struct pattern *pattern);

/* Runs `count` instructions, rounded down to an even number, and touches no data. */
void compute(uint32_t count);

/* A next_page for which every page is as likely as any other. */
uint32_t any_page(const struct pattern *pattern, uint32_t step, uint32_t *random);

/* Prints the result line of a workload that began at `start` and found its data intact. */
void report_success(const struct cost *start);
