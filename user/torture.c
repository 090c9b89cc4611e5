/*
 * Tries to make the kernel lose a page. Workers take random steps (see torture/steps.c) and check
 * every word that they read against a record. This process only starts them, a round at a time.
 */
#include "user/torture/torture.h"

#define FOUNDERS    3 /* the workers that a round starts with */
#define ROUND_STEPS 1000

struct settings settings = {.seed = 1, .steps = 3000, .pages = 64};
volatile struct board *board;

static uint32_t taken[MAX_STEPS], pages_checked;

static void read_settings(char **argv)
{
    static const char *const off_on[] = {"off", "on", NULL};
    const struct parameter parameters[] = {
        {"seed", &settings.seed, 0, UINT32_MAX, "for every choice"},
        {"steps", &settings.steps, 1, INT32_MAX, "to take, among all processes"},
        {"pages", &settings.pages, 8, MAX_PAGES, "that each process maps and uses"},
        {"harsh", &settings.harsh, 0, 1, "memory may run out and swap may fail", off_on},
        {NULL},
    };
    char **rest = argv + 1;
    while (*rest && strcmp(*rest, "switch") != 0)
        rest++;
    char *keyword = *rest;
    *rest = NULL;
    parse_arguments(argv,
                    "Forks, maps, protects, kills and does file I/O at random, and checks every "
                    "word.\nEnd with `switch KEY=VALUE...` to have those kernel options set along "
                    "the way.",
                    parameters);
    *rest = keyword;
    settings.argv = argv;
    settings.switches = keyword ? rest + 1 : rest;
    while (settings.switches[settings.switch_count])
        settings.switch_count++;
    if (settings.switches + settings.switch_count - argv > MAX_WORDS)
        usage_error("at most %d arguments", MAX_WORDS - 1);
}

static void move_descriptor(int from, int to)
{
    must("dup2", dup2(from, to));
    close(from);
}

static void map_board(void)
{
    long start = (long)mmap(NULL, sizeof *board, READ_WRITE, MAP_SHARED, BOARD_FD, 0);
    board = (struct board *)must("mmap", start);
}

/* Runs until the steps are taken or all workers are dead. Gives the steps that were taken. */
static uint32_t run_round(int32_t steps)
{
    move_descriptor(create_scratch_file(sizeof *board), BOARD_FD);
    move_descriptor(create_scratch_file(FILE_PAGES * PAGE_SIZE), FILE_FD);
    map_board();
    board->leader = getpid();
    board->steps_left = steps;
    board->shared_pages_used = FILE_PAGES;

    int watchdog = start_watchdog();

    /* Every worker holds this pipe open, so it ends when the last orphan does. */
    int alive[2], founders[FOUNDERS];
    must("pipe", pipe(alive));
    move_descriptor(alive[1], ALIVE_FD);
    for (int i = 0; i < FOUNDERS; i++)
        founders[i] = start_worker(steps);
    close(ALIVE_FD);
    for (int i = 0; i < FOUNDERS; i++)
        await(founders[i], 0);
    char nothing;
    expect("read", read(alive[0], &nothing, 1), 0);
    close(alive[0]);
    kill(watchdog, SIGKILL);
    await(watchdog, SIGKILL);
    remove_scratch_files();

    if (board->wrong)
        exit(EXIT_WRONG);
    for (int i = 0; i < LANES; i++)
        if (board->seats[i] > 0 && !settings.harsh)
            wrong("process %d died", board->seats[i]);
    for (int i = 0; i < MAX_STEPS; i++)
        taken[i] += board->taken[i];
    pages_checked += board->pages_checked;
    int32_t left = MAX(board->steps_left, 0);
    must("munmap", munmap((void *)board, sizeof *board));
    board = NULL;
    return steps - left;
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], RESUME) == 0) {
        argv[1] = argv[0];
        read_settings(argv + 1);
        map_board();
        resume_worker();
    }
    read_settings(argv);
    random_state = settings.seed;
    for (uint32_t left = settings.steps; left;) {
        uint32_t done = run_round(MIN(left, ROUND_STEPS));
        if (done == 0) {
            warn("there is too little memory to take a single step");
            return EXIT_RAN_OUT;
        }
        left -= done;
    }
    print_steps(taken);
    printf("%u steps, %u pages checked, every word right\n", settings.steps, pages_checked);
    return 0;
}
