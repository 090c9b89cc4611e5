/*
 * Telling a policy which pages are used, on ordinary programs. No hardware reports each reference,
 * so the kernel looks at the accessed bits of a whole pool from time to time. That is a sample.
 *
 * Samples are taken as CPU time passes. They are also taken as pages come in, since a thrashing
 * process can replace a whole pool in very little CPU time. Larger pools are sampled less often,
 * which keeps the cost for each page and each fault the same.
 */
#pragma once

#include "mm/policy/policy.h"

/* A process that the pool serves has run for a millisecond. */
void sampling_tick(struct pool *pool);
void sampling_before_page_in(struct pool *pool);
/* Tells the policy if this one page has been used since it last heard. */
void sampling_look_at(struct pool *pool, struct page *page);
