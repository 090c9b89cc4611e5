; Into the kernel and out again. Every trap builds a struct trap_frame (trap.h) and calls
; trap_dispatch with it.

DATA_SELECTOR equ 3 << 3 | 3            ; SEGMENT_DATA in segments.h
STUB_COUNT    equ 64                    ; 32 exceptions, 16 interrupt lines, the local APIC's

section .text
extern trap_dispatch

; The processor pushes an error code for some exceptions only. The stubs make all frames alike.
%assign vector 0
%rep STUB_COUNT
trap_stub_%[vector]:
%if !(vector == 8 || (vector >= 10 && vector <= 14) || vector == 17 || vector == 21)
    push 0
%endif
    push vector
    jmp trap_entry
%assign vector vector + 1
%endrep

global system_call_stub:function
system_call_stub:
    push 0
    push 0x80

global trap_entry:function
trap_entry:
    push ds
    push es
    push fs
    push gs
    pusha
    mov eax, DATA_SELECTOR
    mov ds, eax
    mov es, eax
    cld
    mov eax, esp
.call:
    call trap_dispatch                  ; its argument is in eax
.called:

global trap_return:function
trap_return:
    popa
    pop gs
    pop fs
    pop es
    pop ds
    add esp, 8                          ; the vector and the error code
    iret

; bool user_copy(void *to, const void *from, size_t size), with those in eax, edx and ecx.
; If a fault in it cannot be served, the handler resumes at user_copy_failed. No label lies between
; the two, or GDB would take that for the start of a function and lose the backtrace.
global user_copy:function, user_copy_failed
user_copy:
    push ebp
    mov ebp, esp
    push esi
    push edi
    mov edi, eax
    mov esi, edx
    mov edx, ecx
    shr ecx, 2
    rep movsd
    mov ecx, edx
    and ecx, 3
    rep movsb
    mov eax, 1
    jmp user_copy_return
user_copy_failed:
    xor eax, eax
user_copy_return:
    pop edi
    pop esi
    pop ebp
    ret

section .rodata
global trap_stubs
trap_stubs:
%assign vector 0
%rep STUB_COUNT
    dd trap_stub_%[vector]
%assign vector vector + 1
%endrep

; For GDB alone: where trap_entry has put the registers, so that a backtrace goes on into the
; interrupted code. This is DWARF call-frame information (DWARF 4, section 6.4), which NASM cannot
; write by itself. Places are counted in words below the frame's `esp` member, the "CFA".
section .debug_frame noalloc align=4
common_entry:
    dd trap_entry_rules - $ - 4, -1
    db 1, "S", 0                        ; S: eip is the instruction itself, not a return address
    db 1, 0x7c, 8                       ; units of 1 and -4 bytes; eip is register 8
    align 4, db 0
trap_entry_rules:
    dd .end - $ - 4, common_entry
    dd trap_entry.call, trap_entry.called + 1 - trap_entry.call
    db 0x0c, 4, 17 * 4                  ; CFA = esp + 17 words of the frame
    db 0x89, 1, 0x88, 3                 ; 0x80 + register, place: eflags, eip
    db 0x80, 10, 0x81, 11, 0x82, 12     ; eax, ecx, edx
    db 0x83, 13, 0x85, 15               ; ebx, ebp
    db 0x86, 16, 0x87, 17               ; esi, edi
    db 0x16, 4, 12                      ; esp = (cs & 3) == 0 ? CFA : *CFA, in 12 bytes:
    db 0x12, 0x38, 0x1c, 0x06           ;   dup 8 minus deref
    db 0x33, 0x1a, 0x30, 0x29           ;   3 and 0 eq
    db 0x28, 1, 0, 0x06                 ;   if so, skip a byte; deref
    align 4, db 0
.end:
