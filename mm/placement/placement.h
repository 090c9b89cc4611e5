/*
 * Placement: where does it go? For a region, into which hole of the address space. For a page,
 * into a frame of which colour.
 *
 * A physically indexed cache sends all frames of one colour to the same sets, where only as many
 * fit as the cache has ways. Colouring gives neighbouring pages different colours.
 */
#pragma once

#include "lib/abi.h"
#include "mm/structures/space.h"

/* The start of a free range for a region, or 0 if there is none. Next fit goes on from there. */
vaddr_t placement_choose(struct space *space, size_t size, size_t alignment);

/* The colour that the frame for an address should have; 0 without colouring. */
uint32_t placement_colour(const struct space *space, vaddr_t address);

/* Fills in the holes and the colour conflicts. */
void placement_describe(struct space *space, struct process_info *info);
