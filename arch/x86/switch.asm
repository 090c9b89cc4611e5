; void switch_stacks(void **save, void *load), with those in eax and edx.
; Saves the registers that C expects a call to keep, and returns on another thread's stack.

section .text
global switch_stacks:function
switch_stacks:
    push ebp
    push ebx
    push esi
    push edi
    mov [eax], esp
    mov esp, edx
    pop edi
    pop esi
    pop ebx
    pop ebp
    ret

; Every thread begins here, with its function in ebx. If that returns, the thread enters user mode
; by the trap frame at the top of its stack.
extern kernel_unlock, trap_return
global thread_start:function
thread_start:
    call ebx
    call kernel_unlock
    jmp trap_return
.end:

; For GDB alone: nothing called thread_start, so a backtrace ends there. See trap_entry.asm.
section .debug_frame noalloc align=4
common_entry:
    dd thread_start_rules - $ - 4, -1
    db 1, 0                             ; version 1, with no extensions
    db 1, 0x7c, 8                       ; units of 1 and -4 bytes; eip is register 8
    align 4, db 0
thread_start_rules:
    dd .end - $ - 4, common_entry
    dd thread_start, thread_start.end - thread_start
    db 0x0c, 4, 0                       ; CFA = esp
    db 0x07, 8                          ; there is no return address
    align 4, db 0
.end:
