; The first instructions. The loader jumps here in protected mode with paging off, eax holding
; the multiboot magic number and ebx the address of its information (Multiboot 0.6.96, 3.2).

KERNEL_BASE      equ 0xc0000000         ; these two are drawn in arch/x86/layout.h
DIRECT_MAP_SIZE  equ 896 << 20
HUGE_PAGE_SIZE   equ 4 << 20
HUGE_KERNEL_PAGE equ 0x83               ; present, writable, 4 MiB

HEADER_MAGIC     equ 0x1badb002
HEADER_FLAGS     equ 3                  ; align the modules, and pass the memory map

section .multiboot align=4
    dd HEADER_MAGIC, HEADER_FLAGS, -(HEADER_MAGIC + HEADER_FLAGS)

section .text
extern kernel_directory, kernel_main, turn_paging_on
global boot_entry:function
boot_entry:
    ; Until paging is on, a symbol's address is KERNEL_BASE too high.
    mov edi, kernel_directory - KERNEL_BASE
    mov edx, HUGE_KERNEL_PAGE
    mov [edi], edx                      ; this code, where it runs now; mmu_init removes it
    lea esi, [edi + (KERNEL_BASE >> 22) * 4]
.map_next:
    mov [esi], edx
    add esi, 4
    add edx, HUGE_PAGE_SIZE
    cmp edx, DIRECT_MAP_SIZE
    jb .map_next

    mov edx, .higher_half
    jmp turn_paging_on
.higher_half:
    mov esp, boot_stack_top
    xor ebp, ebp                        ; backtraces end here
    mov edx, ebx
    call kernel_main                    ; its arguments are in eax and edx

section .bss align=16
    resb 16384
boot_stack_top:
