/* The moments at which the rest of the kernel hands control to the paging system. */
#pragma once

#include "mm/structures/access.h"
#include "mm/structures/space.h"
#include "mm/support/settings.h"

/* Takes the memory that the settings ask for. Returns what went wrong, or NULL. */
const char *vm_init(uint32_t preloaded_pages);
/* At boot, and after any setting changes. False, with nothing changed, if memory ran out. */
bool vm_apply_settings(void);

/* An empty space, or NULL. `name` must outlive it. */
struct space *vm_create_space(int pid, const char *name);
/* For exec: removes every region. These two may sleep. */
void vm_clear_space(struct space *space);
void vm_destroy_space(struct space *space);

/* page_fault, with the bookkeeping around it. `fingerprint` names the instruction. May sleep. */
enum fault_result vm_fault(struct space *space, vaddr_t address, enum access access,
                           uint32_t fingerprint);
/* Once a millisecond: the first for each process that is running, and the second in any case. */
void vm_tick(struct space *space);
void vm_review(void);
/* Before each return to user mode. May sleep. */
void vm_return_to_user(struct space *space);
