/*
 * What OPT's stack cannot tell. Pages that are never used again are finished, and they all tie as
 * victims. mm/policy/opt.c takes the one in the lowest frame. The choice changes no fault, but one
 * page may be dirty and another clean. So to count write-backs, this follows the frame that each
 * page has in each size of memory.
 */
#pragma once

#include "lib/base.h"

/* It adds the finished pages that are written back with n frames to `writebacks[n]`. */
struct opt_frames *opt_frames_open(uint32_t depth, uint32_t page_count, uint32_t *writebacks);
void opt_frames_close(struct opt_frames *frames);

/* A page is about to join the stack, or has fallen off its bottom. */
void opt_frames_admit(struct opt_frames *frames, uint32_t page);
void opt_frames_forget(struct opt_frames *frames, uint32_t page);
/*
 * The page takes the victim's frame in the memories of `first` frames and more, but fewer than
 * `end`. A victim of REPLAY_NONE is the finished page in the lowest frame.
 */
void opt_frames_replace(struct opt_frames *frames, uint32_t first, uint32_t end, uint32_t victim,
                        uint32_t page);
/* The page, which every memory holds, is finished. It is dirty from the size `dirty_from` up. */
void opt_frames_retire(struct opt_frames *frames, uint32_t page, uint32_t dirty_from);
