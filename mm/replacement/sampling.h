/*
 * Telling a policy about uses and time, on ordinary programs. No hardware reports each reference,
 * so the accessed bits of a whole pool are sampled: as CPU time passes, and also as pages come in,
 * since a thrashing process can turn a pool over in very little CPU time. Larger pools are sampled
 * less often, which keeps the cost for each page and each fault the same.
 */
#pragma once

#include "mm/policy/policy.h"

/* What has happened to a pool since it was last sampled. */
struct sampler {
    uint32_t milliseconds, page_ins;
};

void sampling_tick(struct pool *pool, struct sampler *sampler);
/* Only for a policy that wants to hear of uses. */
void sampling_before_page_in(struct pool *pool, struct sampler *sampler);
/* Tells the policy if this one page has been used since it last heard. */
void sampling_look_at(struct pool *pool, struct page *page);
