/* The way into a program and the way into the kernel. */
#include "user/lib/x86.h"

#include "lib/linux.h"
#include "user/lib/calls.h"

/* The kernel leaves argc on top of the stack, then argv. A zero ebp ends a backtrace. */
__asm__(".pushsection .text._start, \"ax\"\n"
        ".globl _start\n"
        ".type _start, @function\n"
        "_start:\n"
        "    xor %ebp, %ebp\n"
        "    mov (%esp), %eax\n"
        "    lea 4(%esp), %edx\n"
        "    and $-16, %esp\n"
        "    sub $8, %esp\n"
        "    push %edx\n"
        "    push %eax\n"
        "    call start_program\n"
        ".size _start, . - _start\n"
        ".popsection");

long syscall6(long number, long a, long b, long c, long d, long e, long f)
{
    /* Only these have a sixth argument, in ebp. The other calls keep their backtrace. */
    if (number != SYS_MMAP2 && number != SYS_FALLOCATE && number != SYS_FADVISE64_64 &&
        number != SYS_FUTEX) {
        __asm__ volatile("int $0x80"
                         : "+a"(number)
                         : "b"(a), "c"(b), "d"(c), "S"(d), "D"(e)
                         : "memory");
        return number;
    }
    __asm__ volatile("push %[f]\n"
                     "xchg %%ebp, (%%esp)\n"
                     "int $0x80\n"
                     "pop %%ebp"
                     : "+a"(number)
                     : "b"(a), "c"(b), "d"(c), "S"(d), "D"(e), [f] "m"(f)
                     : "memory");
    return number;
}

/* The kernel finds the frame by the stack pointer, so no instruction may come before these. */
__attribute__((naked)) void return_from_handler(void)
{
    __asm__("mov $173, %eax; int $0x80"); /* SYS_RT_SIGRETURN */
}

/* The child's calls overwrite the return address on the stack, so it is kept in a register. */
__attribute__((naked)) int vfork(void)
{
    __asm__("pop %ecx; mov $190, %eax; int $0x80; jmp *%ecx"); /* SYS_VFORK */
}
