#include "arch/x86/signal_frame.h"

#include "arch/x86/context.h"
#include "arch/x86/segments.h"
#include "lib/string.h"

#define EFLAGS_STEP      0x100
#define EFLAGS_DIRECTION 0x400
#define EFLAGS_USER      0x40dd5 /* those two, the results of arithmetic, and alignment checks */

/* Linux's struct sigcontext, and the signal mask that follows it. */
struct registers {
    uint32_t gs, fs, es, ds, edi, esi, ebp, esp, ebx, edx, ecx, eax;
    uint32_t vector, error, eip, cs, eflags, esp_again, ss;
    vaddr_t floats;
    uint32_t blocked_low, fault_address;
    uint64_t blocked;
};

/* Each frame begins like a call of the handler: a return address, and then the arguments. */
struct plain_frame {
    vaddr_t return_address;
    int signal;
    struct registers registers;
};

struct info_frame {
    vaddr_t return_address;
    int signal;
    vaddr_t info_address, context_address;
    struct linux_siginfo info;
    uint32_t rest_of_info[(SIGINFO_SIZE - sizeof(struct linux_siginfo)) / 4];
    struct {
        uint32_t flags, link;
        struct linux_stack alternate;
        struct registers registers;
    } context;
};

/* This lies above either frame. */
struct floats {
    uint32_t control, status, unused[26]; /* the older layout of fsave, of which we fill in two */
    struct fpu_state state;
    uint8_t return_code[8]; /* calls sigreturn, for a program that has no code of its own to */
};

static bool put(vaddr_t to, const void *from, size_t size)
{
    return is_user_range(to, size) && user_copy((void *)to, from, size);
}

static bool get(void *to, vaddr_t from, size_t size)
{
    return is_user_range(from, size) && user_copy(to, (const void *)from, size);
}

static bool push_floats(vaddr_t to, bool has_info)
{
    /* pop eax, for a plain frame alone; then mov eax, the call's number; then int 0x80. */
    static const uint8_t codes[2][8] = {{0x58, 0xb8, SYS_SIGRETURN, 0, 0, 0, 0xcd, 0x80},
                                        {0xb8, SYS_RT_SIGRETURN, 0, 0, 0, 0xcd, 0x80}};
    struct floats floats = {0};
    context_get_fpu(&floats.state);
    floats.control = floats.state.control;
    floats.status = floats.state.status;
    memcpy(floats.return_code, codes[has_info], sizeof floats.return_code);
    return put(to, &floats, sizeof floats);
}

bool signal_frame_push(struct trap_frame *trap, vaddr_t floor, vaddr_t top,
                       const struct linux_sigaction *action, const struct linux_siginfo *info,
                       const struct signal_state *state)
{
    bool has_info = action->flags & SA_SIGINFO;
    vaddr_t floats = ROUND_DOWN(top - sizeof(struct floats), 16);
    size_t size = has_info ? sizeof(struct info_frame) : sizeof(struct plain_frame);
    vaddr_t at = ROUND_DOWN(floats - size, 16) - 4; /* a call leaves the stack aligned like this */
    if (at < floor || at > top || !push_floats(floats, has_info))
        return false;

    vaddr_t back = action->flags & SA_RESTORER ? action->restorer
                                               : floats + offsetof(struct floats, return_code);
    /* clang-format off */
    const struct registers registers = {
        trap->gs & 0xffff, trap->fs & 0xffff, trap->es & 0xffff, trap->ds & 0xffff,
        trap->edi, trap->esi, trap->ebp, trap->esp, trap->ebx, trap->edx, trap->ecx, trap->eax,
        trap->vector, trap->error, trap->eip, trap->cs & 0xffff, trap->eflags, trap->esp,
        trap->ss & 0xffff, floats, (uint32_t)state->blocked, info->address, state->blocked};
    /* clang-format on */
    vaddr_t info_at = at + offsetof(struct info_frame, info);
    vaddr_t context_at = at + offsetof(struct info_frame, context);
    if (has_info) {
        struct info_frame frame = {back,       info->signal, info_at,
                                   context_at, *info,        .context.alternate = state->alternate};
        frame.context.registers = registers;
        if (!put(at, &frame, size))
            return false;
    } else if (!put(at, &(struct plain_frame){back, info->signal, registers}, size)) {
        return false;
    }

    trap->eip = action->handler;
    trap->esp = at;
    trap->eflags &= ~(EFLAGS_STEP | EFLAGS_DIRECTION);
    trap->ds = trap->es = trap->ss = USER_SELECTOR(SEGMENT_DATA);
    context_set_fpu(NULL);
    return true;
}

/* The kernel itself would fault as it loaded any other, so that becomes the null selector. */
static uint32_t usable_selector(uint32_t selector)
{
    selector = (selector & 0xffff) | 3;
    bool usable = selector == USER_SELECTOR(SEGMENT_DATA) || selector == USER_SELECTOR(SEGMENT_TLS);
    return usable ? selector : 0;
}

static bool pop_floats(vaddr_t from)
{
    struct fpu_state state;
    if (from && !get(&state, from + offsetof(struct floats, state), sizeof state))
        return false;
    return context_set_fpu(from ? &state : NULL);
}

/* The program may have written anything here. It gets only what it could have set by itself. */
bool signal_frame_pop(struct trap_frame *trap, bool has_info, uint64_t *blocked)
{
    /* The return address has been popped, and of a plain frame the signal's number too. */
    vaddr_t at = trap->esp + (has_info ? offsetof(struct info_frame, context.registers) - 4 : 0);
    struct registers saved;
    if (!get(&saved, at, sizeof saved) || (uint16_t)saved.cs != USER_SELECTOR(SEGMENT_USER_CODE) ||
        (uint16_t)saved.ss != USER_SELECTOR(SEGMENT_DATA) || !pop_floats(saved.floats))
        return false;

    /* clang-format off */
    *trap = (struct trap_frame){
        saved.edi, saved.esi, saved.ebp, 0, saved.ebx, saved.edx, saved.ecx, saved.eax,
        usable_selector(saved.gs), usable_selector(saved.fs),
        usable_selector(saved.es), usable_selector(saved.ds),
        trap->vector, 0, saved.eip, USER_SELECTOR(SEGMENT_USER_CODE),
        (trap->eflags & ~EFLAGS_USER) | (saved.eflags & EFLAGS_USER),
        saved.esp, USER_SELECTOR(SEGMENT_DATA)};
    /* clang-format on */
    *blocked = saved.blocked;
    return true;
}
