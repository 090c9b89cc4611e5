/* The kinds of step, and how often each is taken. */
#include "user/torture/torture.h"

static const struct step {
    const char *name;
    void (*take)(void);
    uint32_t weight;
} steps[] = {
    {"write", step_write, 600},
    {"read", step_read, 400},
    {"sweep", step_sweep, 100},
    {"straddle", step_straddle, 40},
    {"map", step_map, 30},
    {"unmap", step_unmap, 10},
    {"protect", step_protect, 30},
    {"discard", step_discard, 10},
    {"sync", step_sync, 20},
    {"heap", step_heap, 10},
    {"stack", step_stack, 10},
    {"roam", step_roam, 10},
    {"huge", step_huge, 1},
    {"file-read", step_file_read, 50},
    {"file-write", step_file_write, 50},
    {"pipe", step_pipe, 6},
    {"bad-buffer", step_bad_buffer, 10},
    {"scratch-file", step_scratch_file, 6},
    {"truncate", step_truncate, 4},
    {"fork", step_fork, 20},
    {"wait", step_wait, 3},
    {"kill", step_kill, 12},
    {"exec", step_exec, 3},
    {"stampede", step_stampede, 6},
    {"trespass", step_trespass, 3},
    {"busy-loop", step_busy_loop, 2},
    {"sharers", step_sharers, 2},
    {"nap", step_nap, 20},
    {"switch", step_switch, 8},
    {"lock", step_lock, 15},
    {"page-out", step_page_out, 10},
    {"advise", step_advise, 15},
    {"remove", step_remove, 5},
    {"move", step_move, 15},
    {"catch", step_catch, 15},
    {"alarm", step_alarm, 10},
    {"futex", step_futex, 5},
    {"vfork", step_vfork, 5},
    {"proc", step_proc, 5},
};
_Static_assert(COUNT_OF(steps) <= MAX_STEPS, "the board counts each kind");

void take_step(void)
{
    uint32_t total = 0, kind = 0;
    for (uint32_t i = 0; i < COUNT_OF(steps); i++)
        total += steps[i].weight;
    for (uint32_t ticket = choose(total); ticket >= steps[kind].weight; kind++)
        ticket -= steps[kind].weight;
    __sync_fetch_and_add(&board->taken[kind], 1);
    steps[kind].take();
}

void print_steps(const uint32_t taken[MAX_STEPS])
{
    for (uint32_t i = 0; i < COUNT_OF(steps); i++)
        printf("%12s %-6u%s", steps[i].name, taken[i], i % 4 == 3 ? "\n" : "");
    printf("\n");
}
