/* A program is two segments: read-only text that its processes share, and private writable data. */
ENTRY(_start)
EXTERN(_start)

PHDRS {
    text PT_LOAD FILEHDR PHDRS FLAGS(5); /* read, execute */
    data PT_LOAD FLAGS(6);               /* read, write */
    stack PT_GNU_STACK FLAGS(6);
}

SECTIONS {
    . = 0x08048000 + SIZEOF_HEADERS;
    __start_of_text = ALIGN(4096) - 4096;
    .text : { *(.text .text.*) } :text
    .rodata : { *(.rodata .rodata.*) } :text
    __end_of_text = .;

    . = ALIGN(4096);
    .data : { *(.data .data.* .got .got.plt) } :data
    .bss : { *(.bss .bss.* COMMON) } :data

    /DISCARD/ : { *(.comment .note.* .eh_frame) }
}
