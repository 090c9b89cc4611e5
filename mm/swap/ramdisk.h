/*
 * The ramdisk: memory outside the frames that behaves like a disk. A block's number is its
 * physical page number. Each request takes `latency` microseconds; without that, paging would be
 * nearly free and there would be no thrashing to see.
 */
#pragma once

#include "mm/swap/backing.h"

/* Reserves memory for a backing store on the ramdisk. False if there is none for its map. */
bool ramdisk_hold(struct backing *backing, uint32_t pages);
