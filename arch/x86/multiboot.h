/* What the boot loader tells the kernel. */
#pragma once

#include "arch/x86/layout.h"

#define MAX_MODULES 8

struct boot_info {
    char *command_line; /* without the kernel's own file name */
    unsigned module_count;
    struct boot_module {
        const void *data;
        size_t size;
    } modules[MAX_MODULES];
    paddr_t free_start, free_end; /* RAM that holds none of the above, nor the kernel */
};

/* Takes the two registers that the loader set. Returns what is wrong with them, or NULL. */
const char *multiboot_read(uint32_t magic, paddr_t address, struct boot_info *info);
