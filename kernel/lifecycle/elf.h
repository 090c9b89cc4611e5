/* Reading the headers of a static i386 ELF executable. Nothing in the file is trusted. */
#pragma once

#include "arch/x86/layout.h"

#define ELF_MAX_SEGMENTS 16

struct elf_program {
    vaddr_t entry;
    vaddr_t headers; /* where the program headers lie once it is loaded, or 0 */
    uint32_t header_count, header_size;
    uint32_t segment_count;
    struct elf_segment {
        vaddr_t address;
        uint32_t offset, file_size, memory_size;
        unsigned protection;
    } segments[ELF_MAX_SEGMENTS];
};

/* `start` holds the file's first page, or all of a shorter file. Returns what is wrong, or NULL. */
const char *elf_parse(const void *start, uint32_t file_size, struct elf_program *program);
