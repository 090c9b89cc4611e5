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
