; Into the kernel and out again. Every trap builds a struct trap_frame (trap.h) and calls
; trap_dispatch with it.

DATA_SELECTOR equ 3 << 3 | 3            ; SEGMENT_DATA in segments.h
STUB_COUNT    equ 48                    ; 32 exceptions, then 16 interrupt lines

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
    push esp
    call trap_dispatch
    add esp, 4

global trap_return:function
trap_return:
    popa
    pop gs
    pop fs
    pop es
    pop ds
    add esp, 8                          ; the vector and the error code
    iret

; bool user_copy(void *to, const void *from, size_t size)
; If a fault between user_copy_start and user_copy_end cannot be served, the handler resumes at
; user_copy_failed.
global user_copy:function, user_copy_start, user_copy_end, user_copy_failed
user_copy:
    push ebp
    mov ebp, esp
    push esi
    push edi
    mov edi, [ebp + 8]
    mov esi, [ebp + 12]
    mov ecx, [ebp + 16]
    shr ecx, 2
user_copy_start:
    rep movsd
    mov ecx, [ebp + 16]
    and ecx, 3
    rep movsb
user_copy_end:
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
