/* The primary master IDE disk, in blocks of one page, moved by bus-master DMA. */
#pragma once

#include "arch/x86/layout.h"

/*
 * Finds the disk, reads its first block into `first_block`, and returns its size in blocks, or 0
 * if there is no usable disk. `done` will be called from the interrupt that ends each transfer.
 */
uint32_t ide_init(void *first_block, void (*done)(bool ok));

/* Starts a transfer. Only one may be under way. */
void ide_start(uint32_t block, paddr_t page, bool write);
