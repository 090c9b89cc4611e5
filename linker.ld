/* The kernel is loaded at 1 MiB and runs at 3 GiB + 1 MiB: see arch/x86/layout.h. */
ENTRY(boot_entry) /* the loader turns this into a physical address */
KERNEL_BASE = 0xc0000000;

PHDRS {
    text PT_LOAD FLAGS(5); /* read, execute */
    data PT_LOAD FLAGS(6); /* read, write */
}

SECTIONS {
    . = KERNEL_BASE + 1M;
    kernel_start = .;

    .text : AT(ADDR(.text) - KERNEL_BASE) {
        KEEP(*(.multiboot))
        multiboot_header_end = .;
        *(.text .text.*)
    } :text
    .rodata : { *(.rodata .rodata.*) } :text
    policies : {
        __start_policies = .;
        KEEP(*(policies))
        __stop_policies = .;
    } :text
    calls : {
        calls_start = .;
        KEEP(*(calls))
        calls_end = .;
    } :text

    . = ALIGN(4K);
    kernel_writable = .;
    .data : { *(.data .data.* .got .got.plt) } :data
    .bss : { *(.bss .bss.* COMMON) } :data
    kernel_end = ALIGN(4K);

    /DISCARD/ : { *(.note .note.* .comment .eh_frame) }
}

/* The header's offset in the file is its offset in .text plus the page of ELF headers. */
ASSERT(multiboot_header_end - kernel_start + 4K <= 8K,
       "the multiboot header must lie in the first 8 KiB of the file")
ASSERT(kernel_end <= KERNEL_BASE + 4M, "the kernel must fit in its one page table")
