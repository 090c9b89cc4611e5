/* The heap's large objects: whole pages, mapped side by side in KERNEL_AREA above a guard page. */
#pragma once

#include "arch/x86/layout.h"

/* NULL if memory ran out. */
void *area_alloc(uint32_t pages);
void area_free(vaddr_t start);
