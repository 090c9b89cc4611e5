/* Single instructions that C has no words for. */
#pragma once

#include "arch/x86/layout.h"

static inline uint8_t in8(uint16_t port)
{
    uint8_t value;
    __asm__ volatile("inb %1, %0" : "=a"(value) : "Nd"(port));
    return value;
}

static inline uint16_t in16(uint16_t port)
{
    uint16_t value;
    __asm__ volatile("inw %1, %0" : "=a"(value) : "Nd"(port));
    return value;
}

static inline uint32_t in32(uint16_t port)
{
    uint32_t value;
    __asm__ volatile("inl %1, %0" : "=a"(value) : "Nd"(port));
    return value;
}

static inline void out8(uint16_t port, uint8_t value)
{
    __asm__ volatile("outb %0, %1" : : "a"(value), "Nd"(port) : "memory");
}

static inline void out16(uint16_t port, uint16_t value)
{
    __asm__ volatile("outw %0, %1" : : "a"(value), "Nd"(port));
}

static inline void out32(uint16_t port, uint32_t value)
{
    __asm__ volatile("outl %0, %1" : : "a"(value), "Nd"(port));
}

static inline void in_bytes(uint16_t port, void *bytes, size_t size)
{
    __asm__ volatile("rep insb" : "+D"(bytes), "+c"(size) : "d"(port) : "memory");
}

static inline void out_bytes(uint16_t port, const void *bytes, size_t size)
{
    __asm__ volatile("rep outsb" : "+S"(bytes), "+c"(size) : "d"(port) : "memory");
}

static inline uint64_t cpu_cycles(void)
{
    uint64_t cycles;
    __asm__ volatile("rdtsc" : "=A"(cycles));
    return cycles;
}

struct cpuid {
    uint32_t eax, ebx, ecx, edx;
};

static inline struct cpuid cpu_identify(uint32_t leaf)
{
    struct cpuid found;
    __asm__("cpuid"
            : "=a"(found.eax), "=b"(found.ebx), "=c"(found.ecx), "=d"(found.edx)
            : "a"(leaf));
    return found;
}

/* Sets CR4.TSD: in user mode, rdtsc and rdtscp then raise a general protection fault. */
static inline void cpu_forbid_user_rdtsc(void)
{
    uint32_t cr4;
    __asm__ volatile("mov %%cr4, %0; or $4, %0; mov %0, %%cr4" : "=r"(cr4));
}

/* CR2: the address that caused the latest page fault. */
static inline vaddr_t cpu_fault_address(void)
{
    vaddr_t address;
    __asm__ volatile("mov %%cr2, %0" : "=r"(address));
    return address;
}

/*
 * The only two places in the kernel where interrupts are on. sti takes effect one instruction late,
 * so none can slip in before the hlt, and none would be taken without the nop.
 */
static inline void cpu_wait_for_interrupt(void)
{
    __asm__ volatile("sti; hlt; cli" : : : "memory");
}

static inline void cpu_take_pending_interrupts(void)
{
    __asm__ volatile("sti; nop; cli" : : : "memory");
}

/* Belongs in every loop that waits for another processor. */
static inline void cpu_pause(void)
{
    __asm__ volatile("pause" : : : "memory");
}

static inline _Noreturn void cpu_halt(void)
{
    for (;;)
        __asm__ volatile("cli; hlt");
}

static inline void cpu_fill_words(void *to, uint32_t word, size_t count)
{
    __asm__ volatile("rep stosl" : "+D"(to), "+c"(count) : "a"(word) : "memory");
}

static inline void cpu_fill_page(void *page, uint32_t word)
{
    cpu_fill_words(page, word, PAGE_SIZE / sizeof word);
}

static inline void cpu_copy_page(void *to, const void *from)
{
    size_t words = PAGE_SIZE / sizeof(uint32_t);
    __asm__ volatile("rep movsl" : "+D"(to), "+S"(from), "+c"(words) : : "memory");
}
