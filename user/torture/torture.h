/*
 * The torture program's record of what memory must hold.
 *
 * A page is divided into lanes, and one number, its stamp, gives every word of a lane. Each process
 * keeps the stamps of its private pages. Those of shared pages and of files are on the board, which
 * all processes map. A process takes one of the board's seats and writes only that lane of a shared
 * page, but reads all of them. So there are no locks, and a process may be killed at any moment.
 */
#pragma once

#include "user/lib/user.h"

#define LANES      8
#define LANE_SIZE  (PAGE_SIZE / LANES)
#define LANE_WORDS (LANE_SIZE / sizeof(uint32_t))

#define MAX_PAGES    1024
#define FILE_PAGES   32  /* of the file that everyone reads, writes and maps */
#define SHARED_PAGES 256 /* on the board: the file's first, then anonymous ones */
#define MAX_STEPS    40  /* kinds of step */
#define READ_WRITE   (PROT_READ | PROT_WRITE)

#define MAX_WORDS 100        /* on the command line */
#define RESUME    "--resume" /* the first argument of a worker that execs */

#define EXIT_WRONG   1
#define EXIT_RAN_OUT 3 /* the system refused memory, in a run where it may */

/* Descriptors that every process inherits, through exec too. */
enum {
    BOARD_FD = 10,
    FILE_FD,
    ALIVE_FD
};

/* While a write is under way, or after its writer was killed, `old` and `new` differ. */
struct shared_lane {
    uint32_t writes, old, new;
};

struct shared_page {
    struct shared_lane lanes[LANES];
};

struct board {
    int32_t seats[LANES]; /* a pid, negated once it is to be killed, or 0 */
    int32_t leader;       /* the pid of the process that started the round */
    int32_t steps_left;
    uint32_t wrong, pages_checked, shared_pages_used;
    uint32_t taken[MAX_STEPS];
    struct shared_page pages[SHARED_PAGES];
};

enum page_kind {
    UNMAPPED,
    PRIVATE_MEMORY,
    PRIVATE_FILE,
    SHARED
};

/* One page of the arena, the range of addresses that the steps map, protect and unmap. */
struct page {
    enum page_kind kind;
    int protection;
    bool own;        /* `stamps` describe it; otherwise the board does */
    uint32_t shared; /* its page on the board */
    uint32_t stamps[LANES];
};

struct range {
    uint32_t first, count;
};

struct settings {
    uint32_t seed, steps, pages, harsh;
    char **argv;     /* the command line */
    char **switches; /* kernel options to set along the way */
    uint32_t switch_count;
};

extern struct settings settings;
extern volatile struct board *board;
extern struct page arena[MAX_PAGES];
extern uint32_t seat, random_state;

/* record.c */
uint32_t choose(uint32_t limit);
uint32_t new_stamp(void);
uint32_t *address_of(uint32_t page);
struct range choose_range(void);
bool choose_page(bool (*suits)(const struct page *), uint32_t *page);
bool is_readable(const struct page *page);
bool is_not_writable(const struct page *page);
bool is_own_readable(const struct page *page);
bool is_own_writable(const struct page *page);

void fill_lane(uint32_t *words, uint32_t stamp);
void check_lane(const uint32_t *words, uint32_t stamp);
void fill_pages(void *start, uint32_t count, uint32_t stamp);
void check_pages(const void *start, uint32_t count, uint32_t stamp);

/* These do nothing where the page's protection forbids it. */
void check_page(uint32_t page);
void write_page(uint32_t page);

/* Whoever writes this seat's lane of a shared page must write the stamp that begin gives. */
uint32_t begin_shared_write(uint32_t shared, uint32_t stamp);
void end_shared_write(uint32_t shared);

/* Records that `page` is now a private copy, made since `before` was taken, of a shared page. */
struct shared_page snapshot(uint32_t shared);
void adopt_copy(uint32_t page, uint32_t shared, const struct shared_page *before);

/* verdict.c */
_Noreturn void wrong(const char *text, ...) PRINTF_LIKE(1, 2);
/* Gives a system call's result if it is no error. */
long must(const char *call, long result);
void expect(const char *call, long result, long wanted);
/* Waits for a child, which must end well or, if `signal` is not 0, may die of that. */
int await(int pid, int signal);

/* processes.c */
int start_worker(uint32_t life);
_Noreturn void resume_worker(void);
/* Forks a short-lived process that takes no seat, and so must not write shared pages. */
int fork_helper(void);

/* watchdog.c */
int start_watchdog(void);

/* files.c */
/* A file of zeros. It has a name only for a moment, or if its maker is killed in that moment. */
int create_scratch_file(uint32_t size);
void remove_scratch_files(void);

/* steps.c */
void take_step(void);
void print_steps(const uint32_t taken[MAX_STEPS]);

/* The steps, from memory.c, files.c, processes.c and company.c. */
void map_range(struct range range);
void step_read(void), step_write(void), step_sweep(void), step_straddle(void);
void step_map(void), step_unmap(void), step_protect(void), step_discard(void), step_sync(void);
void step_heap(void), step_stack(void), step_roam(void), step_huge(void);
void step_file_read(void), step_file_write(void), step_pipe(void), step_bad_buffer(void);
void step_scratch_file(void), step_truncate(void);
void step_fork(void), step_wait(void), step_kill(void), step_exec(void);
void step_stampede(void), step_trespass(void), step_nap(void), step_switch(void);
void step_busy_loop(void), step_sharers(void);
/* From user_level.c. */
void step_lock(void), step_page_out(void), step_move(void), step_catch(void), step_alarm(void);
void step_futex(void), step_vfork(void), step_proc(void), step_advise(void), step_remove(void);
