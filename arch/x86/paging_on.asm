; Turns paging on with the directory in edi, and goes on at edx. There is no stack yet.

CR0_PAGING       equ 1 << 31
CR0_WRITE_PROTECT equ 1 << 16           ; read-only pages are read-only to the kernel too
CR4_HUGE_PAGES   equ 1 << 4

section .text
global turn_paging_on:function
turn_paging_on:
    mov ecx, cr4
    or ecx, CR4_HUGE_PAGES
    mov cr4, ecx
    mov cr3, edi
    mov ecx, cr0
    or ecx, CR0_PAGING | CR0_WRITE_PROTECT
    mov cr0, ecx
    jmp edx
