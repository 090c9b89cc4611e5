/* Signal handlers: what they are told, what they keep, and what they cannot get. */
#include "tests/programs/glibc/check.h"

#include <fenv.h>
#include <setjmp.h>
#include <ucontext.h>

#define WAS_WRITE        2 /* in a page fault's error code */
#define INTERRUPTS_ON    0x200
#define PORTS_FOR_ANYONE 0x3000

static volatile int calls, zero;
static siginfo_t seen;
static greg_t seen_error;
static sigset_t mask_in_handler;
static sigjmp_buf escape;

static greg_t *registers_of(void *context)
{
    return ((ucontext_t *)context)->uc_mcontext.gregs;
}

static void note(int signal, siginfo_t *info, void *context)
{
    calls++;
    seen = *info;
    seen_error = registers_of(context)[REG_ERR];
    sigprocmask(SIG_BLOCK, NULL, &mask_in_handler);
}

static void open_page(int signal, siginfo_t *info, void *context)
{
    note(signal, info, context);
    push_out(); /* the frame goes to swap before the handler returns */
    mprotect((void *)((uintptr_t)info->si_addr & -PAGE), PAGE, READ_WRITE);
}

static void jump_out(int signal, siginfo_t *info, void *context)
{
    note(signal, info, context);
    siglongjmp(escape, 1);
}

#define CAUGHT(signal, code, statement)       \
    do {                                      \
        handle(signal, jump_out, SA_ONSTACK); \
        seen.si_signo = 0;                    \
        if (!sigsetjmp(escape, 1))            \
            statement;                        \
        EQUAL(seen.si_signo, signal);         \
        EQUAL(seen.si_code, code);            \
    } while (0)

static void restarting_an_instruction(void)
{
    char *pages = map(3, PROT_NONE, PRIVATE, -1, 0);
    handle(SIGSEGV, open_page, 0);
    poke(pages + 5, 7);
    HOLDS(calls == 1 && peek(pages + 5) == 7 && seen.si_addr == pages + 5);
    HOLDS(seen.si_code == SEGV_ACCERR && (seen_error & WAS_WRITE));
    EQUAL(peek(pages + PAGE), 0);
    HOLDS(calls == 2 && !(seen_error & WAS_WRITE));
    FAILS(syscall(SYS_pipe, pages + 2 * PAGE), EFAULT);
    EQUAL(calls, 2);
}

static void causes(void)
{
    CAUGHT(SIGSEGV, SEGV_MAPERR, poke((char *)zero + 8, 1));
    EQUAL((uintptr_t)seen.si_addr, 8);
    CAUGHT(SIGSEGV, SI_KERNEL, __asm__ volatile("hlt"));
    CAUGHT(SIGFPE, FPE_INTDIV, zero = 7 / zero);
    CAUGHT(SIGILL, ILL_ILLOPN, __builtin_trap());
    char *file = map(2, PROT_READ, MAP_SHARED, lettered_file("short", PAGE), 0);
    unlink("short");
    CAUGHT(SIGBUS, BUS_ADRERR, peek(file + PAGE));
    HOLDS(seen.si_addr == file + PAGE);
    CAUGHT(SIGUSR1, SI_TKILL, raise(SIGUSR1));
    CAUGHT(SIGUSR1, SI_USER, kill(getpid(), SIGUSR1));
    HOLDS(seen.si_pid == getpid());

    DIES(SIGSEGV, mask(SIG_BLOCK, SIGSEGV); poke((char *)zero, 1));
    DIES(SIGSEGV, signal(SIGSEGV, SIG_IGN); poke((char *)zero, 1));
    DIES(SIGSEGV, handle(SIGSEGV, note, SA_RESETHAND); poke((char *)zero, 1));
}

static void masks(void)
{
    sigset_t set;
    handle(SIGUSR1, note, 0);
    mask(SIG_BLOCK, SIGUSR1);
    raise(SIGUSR1);
    raise(SIGUSR1);
    HOLDS(calls == 0 && sigpending(&set) == 0 && sigismember(&set, SIGUSR1));
    SURVIVES(mask(SIG_UNBLOCK, SIGUSR1); EQUAL(calls, 0); raise(SIGUSR1); EQUAL(calls, 1));
    sigemptyset(&set);
    FAILS(sigsuspend(&set), EINTR);
    HOLDS(calls == 1 && sigismember(&mask_in_handler, SIGUSR1));
    raise(SIGUSR1);
    EQUAL(calls, 1);
    mask(SIG_UNBLOCK, SIGUSR1);
    EQUAL(calls, 2);

    handle(SIGRTMAX, note, SA_NODEFER);
    raise(SIGRTMAX);
    HOLDS(calls == 3 && !sigismember(&mask_in_handler, SIGRTMAX));
    DIES(SIGTERM, mask(SIG_BLOCK, SIGTERM); raise(SIGTERM); EQUAL(calls, 3);
         mask(SIG_UNBLOCK, SIGTERM));
    SURVIVES(mask(SIG_BLOCK, SIGTERM); raise(SIGTERM); signal(SIGTERM, SIG_IGN);
             signal(SIGTERM, SIG_DFL); mask(SIG_UNBLOCK, SIGTERM));
    DIES(SIGKILL, mask(SIG_BLOCK, SIGKILL); raise(SIGKILL));
    FAILS(signal(SIGKILL, SIG_IGN), EINVAL);

    signal(SIGUSR2, SIG_IGN);
    DIES(SIGUSR1, execl(program_invocation_name, "again", "after exec", NULL));
}

static char recurse(void)
{
    volatile char frame[64 * PAGE];
    frame[0] = 1;
    return (char)((zero ? 0 : recurse()) ^ frame[0]);
}

static stack_t seen_stack;

static void look_at_stack(int signal)
{
    sigaltstack(NULL, &seen_stack);
    calls = sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL) == -1 ? errno : 0;
}

static void alternate_stack(void)
{
    DIES(SIGSEGV, handle(SIGSEGV, jump_out, SA_ONSTACK); recurse());
    stack_t stack = {.ss_sp = map_anonymous(8), .ss_size = 8 * PAGE};
    FAILS(sigaltstack(&(stack_t){.ss_sp = stack.ss_sp, .ss_size = 100}, NULL), ENOMEM);
    WORKS(sigaltstack(&stack, NULL));
    CAUGHT(SIGSEGV, SEGV_MAPERR, recurse());

    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = look_at_stack, .sa_flags = SA_ONSTACK},
              NULL);
    push_out(); /* the frame is built on a page that is in swap */
    raise(SIGUSR1);
    HOLDS(seen_stack.ss_flags == SS_ONSTACK && seen_stack.ss_sp == stack.ss_sp && calls == EPERM);
    DIES(SIGSEGV, munmap(stack.ss_sp, stack.ss_size); raise(SIGUSR1));
}

static void spoil_floats(int signal, siginfo_t *info, void *context)
{
    calls = fegetround();
    __asm__ volatile("fninit; fldz; xorps %xmm3, %xmm3");
    registers_of(context)[REG_EAX] = 42;
    registers_of(context)[REG_EIP] += 2;
}

static void registers(void)
{
    int32_t before[4] = {1, 2, 3, 4}, after[4], eax = 0;
    double x87 = 2.5;
    handle(SIGILL, spoil_floats, 0);
    fesetround(FE_UPWARD);
    __asm__ volatile("movups %3, %%xmm3; ud2; movups %%xmm3, %0"
                     : "=m"(after), "+a"(eax), "+t"(x87)
                     : "m"(before)
                     : "memory");
    HOLDS(eax == 42 && x87 == 2.5 && !memcmp(before, after, sizeof after));
    HOLDS(calls == FE_TONEAREST && fegetround() == FE_UPWARD);
}

static int forged_register;
static greg_t forged_value;

static void forge(int signal, siginfo_t *info, void *context)
{
    ucontext_t *frame = context;
    if (forged_register >= 0)
        registers_of(context)[forged_register] = forged_value;
    else if (forged_value)
        frame->uc_mcontext.fpregs = (void *)forged_value;
    else /* reserved bits of MXCSR, which lies in the part after the older layout */
        ((uint32_t *)(frame->uc_mcontext.fpregs + 1))[6] = UINT32_MAX;
}

static void return_with(int which, greg_t value)
{
    forged_register = which;
    forged_value = value;
    handle(SIGUSR1, forge, 0);
    raise(SIGUSR1);
}

static int ending_with(int which, greg_t value)
{
    pid_t child = start_child();
    if (child == 0) {
        return_with(which, value);
        _exit(0);
    }
    return ending_of(child);
}

static void bad_frames(void)
{
    HOLDS(ending_with(REG_CS, 0x08) < 0); /* Linux's signal depends on its word size */
    HOLDS(ending_with(REG_SS, 0) < 0);
    DIES(SIGSEGV, return_with(REG_EIP, (greg_t)0xc0100000));
    DIES(SIGSEGV, return_with(-1, (greg_t)0xc0100000));
    HOLDS(ending_with(-1, 0) <= 0); /* so does whether it refuses those bits or clears them */
    DIES(SIGSEGV, return_with(REG_EFL, PORTS_FOR_ANYONE); __asm__ volatile("inb $0x80, %al"));
    SURVIVES(return_with(REG_EFL, 0); HOLDS(__builtin_ia32_readeflags_u32() & INTERRUPTS_ON));
    SURVIVES(return_with(REG_FS, 0xfff8));
    DIES(SIGSEGV, __asm__ volatile("xor %%esp, %%esp; int $0x80" : : "a"(SYS_rt_sigreturn)));
    DIES(SIGSEGV, __asm__ volatile("mov $0xc0100000, %%esp; int $0x80" : : "a"(SYS_sigreturn)));
}

int main(int argc, char **argv)
{
    if (argc > 1)
        return raise(SIGUSR2) + raise(SIGUSR1);
    SURVIVES(restarting_an_instruction());
    SURVIVES(causes());
    SURVIVES(masks());
    SURVIVES(alternate_stack());
    SURVIVES(registers());
    bad_frames();
    return failures;
}
