; The first instructions of every processor but the first. It starts in 16-bit real mode, in a copy
; of other_entry that smp_start.c has put below 1 MiB.

KERNEL_BASE   equ 0xc0000000
START_PAGE    equ 0x7000
MAX_CPUS      equ 8
STACK_SIZE    equ 4096
CR0_PROTECTED equ 1

section .text
extern kernel_directory, cpu_count, other_main, turn_paging_on
global other_entry, other_entry_end

bits 16
other_entry:
    cli
    o32 lgdt [cs:.gdt_pointer - other_entry]
    mov eax, CR0_PROTECTED
    mov cr0, eax
    jmp dword 8:other_protected - KERNEL_BASE
.gdt:
    dq 0, 0x00cf9b000000ffff, 0x00cf93000000ffff ; flat code and data, until segments_init
.gdt_pointer:
    dw 3 * 8 - 1
    dd START_PAGE + (.gdt - other_entry)
other_entry_end:

bits 32
other_protected:
    mov eax, 16
    mov ds, eax
    mov es, eax
    mov ss, eax

    mov eax, 1                          ; they take their numbers as they come
    lock xadd [next_cpu - KERNEL_BASE], eax
    cmp eax, [cpu_count - KERNEL_BASE]
    jae .not_wanted

    mov edi, kernel_directory - KERNEL_BASE
    mov edx, .higher_half
    jmp turn_paging_on
.higher_half:
    imul esp, eax, STACK_SIZE
    add esp, stacks
    xor ebp, ebp
    call other_main                     ; its argument is in eax

.not_wanted:
    hlt
    jmp .not_wanted

section .data
next_cpu:
    dd 1

section .bss align=16
stacks:
    resb (MAX_CPUS - 1) * STACK_SIZE
