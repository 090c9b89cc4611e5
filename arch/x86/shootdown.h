/*
 * TLB shootdown. Each processor has a TLB of its own, and invlpg reaches only that of the processor
 * that runs it. So whoever takes something away from an entry must make the others run it too:
 *
 *     the processor in the kernel               a processor that runs the page's owner
 *     changes the entry in memory               may still use its old copy
 *     notes the address, and interrupts  ---->  runs invlpg
 *     waits                              <----  answers
 *     writes the page out, or reuses its frame
 *
 * Who is interrupted. A process has one thread, and a processor that stops running it loads another
 * directory, which empties its TLB. So a space is in at most one TLB. Calls that change the
 * caller's own space (fork, mprotect, munmap, exit) find it in their own, and interrupt nobody.
 *
 * Batching. The processor that has answered does not go back to its program, but waits for the
 * kernel's lock. It cannot use a stale entry while it waits, so the further pages of a sweep are
 * only noted, and it drops them all when it gets the lock. One interrupt serves the whole sweep.
 */
#pragma once

#include "arch/x86/mmu.h"

/* Once this returns, no other processor uses what it has cached of the entry for `address`. */
void shootdown(struct page_directory *directory, vaddr_t address);
/* The same for the kernel's half. Others use that only with the lock, so none is interrupted. */
void shootdown_kernel_half(void);

/* The other side, for smp.c. The first two are called without the lock. */
bool shootdown_is_awaited(unsigned cpu);
void shootdown_answer(unsigned cpu);
void shootdown_catch_up(void);
