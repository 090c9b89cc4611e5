/*
 * A crowd of processes that write to pages and check what they find there.
 *
 * The command line describes one group of processes, or several with `+` between them:
 *
 *     workload count=6 pages=768 + pages=32 writes=500 nap=50 interactive=1
 *
 * The report is a line of NAME=NUMBER. Times are in ticks of rdtsc, which the benchmark's QEMU
 * makes equal to nanoseconds and to instructions.
 */
#include "user/lib/user.h"

#define MOST_GROUPS      8
#define MOST_PIPED       8
#define WORDS_IN_PAGE    (PAGE_SIZE / sizeof(uint32_t))
#define SPIN_STEP        250
#define WRITES_PER_CHECK 16 /* between two looks at the clock */
#define ESTIMATES        8  /* samples of the working set in each phase */

enum order {
    RANDOM,
    LOOP,
    HOT_COLD,
    SCAN
};
static const char *const orders[] = {"random", "loop", "hot-cold", "scan", NULL};

struct group {
    uint32_t count, pages, writes, spin, order, hot, shared, phases, alternate;
    uint32_t arrival, stagger, bursts, nap, children, interactive, estimate, limit, piped;
};

/* One process. In each page it checks the word that has its number, so pages can be shared. */
struct worker {
    const struct group *group;
    uint32_t number, random, cursor;
    uint32_t *shared, *own;
    uint32_t size;      /* pages in this phase: the shared ones, then its own */
    uint32_t *expected; /* what it last wrote to each */
    int input, output;  /* its pipes, or -1 */
    uint64_t work;
};

/* What the processes tell each other and the report, in a page that they share. */
static struct board {
    uint32_t workers, finished, stopped;
    uint64_t work; /* instructions spent between writes */
    uint64_t least_work_inverted;
    uint64_t longest_stall, answers, answer_time, slowest_answer;
    uint64_t highest_estimate, lowest_estimate_inverted;
} * board;

static uint64_t deadline = UINT64_MAX;

#define ADD(total, amount) __atomic_fetch_add(&(total), amount, __ATOMIC_RELAXED)

static void raise_to(uint64_t *maximum, uint64_t value) // NOLINT(readability-non-const-parameter)
{
    uint64_t seen = *maximum;
    while (value > seen && !__atomic_compare_exchange_n(maximum, &seen, value, false,
                                                        __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        continue;
}

/* QEMU counts a nop but emits no code for it. The alignment keeps the loop within one page. */
__attribute__((noinline, aligned(512))) static void spin(uint32_t instructions)
{
    SPEND_INSTRUCTIONS(instructions, SPIN_STEP);
}

static void write_page(struct worker *worker, uint32_t page)
{
    uint32_t shared = worker->group->shared;
    volatile uint32_t *words = page < shared ? worker->shared + page * WORDS_IN_PAGE
                                             : worker->own + (page - shared) * WORDS_IN_PAGE;
    uint32_t value = random_next(&worker->random);
    words[0] = value; /* first, so that a missing page costs one fault and that is a write */
    uint32_t found = words[worker->number];
    words[worker->number] = value;
    if (found != worker->expected[page])
        fail("page %u of process %u holds %x, not %x", page, worker->number, found,
             worker->expected[page]);
    worker->expected[page] = value;
}

static uint32_t choose_page(struct worker *worker)
{
    uint32_t *random = &worker->random;
    uint32_t hot = worker->group->hot, cold = worker->size - hot;
    switch (worker->group->order) {
    case LOOP:
        return worker->cursor++ % worker->size;
    case HOT_COLD:
        return random_below(random, 10) ? random_below(random, hot)
                                        : hot + random_below(random, cold);
    case SCAN:
        return random_below(random, 4) ? random_below(random, hot) : hot + worker->cursor++ % cold;
    default:
        return random_below(random, worker->size);
    }
}

/* Returns the time, and notes how long the step that began `then` has taken. */
static uint64_t time_step(uint64_t then, uint64_t *longest)
{
    uint64_t now = rdtsc();
    *longest = MAX(*longest, now - then);
    return now;
}

/* Makes `count` writes, or as many as there is time for. */
static void compute(struct worker *worker, uint32_t count)
{
    uint64_t then = rdtsc(), longest = 0;
    uint32_t done = 0;
    while (done < count && then < deadline) {
        for (uint32_t end = MIN(count, done + WRITES_PER_CHECK); done < end; done++) {
            write_page(worker, choose_page(worker));
            spin(worker->group->spin);
        }
        then = time_step(then, &longest);
    }
    uint64_t work = (uint64_t)done * ROUND_DOWN(worker->group->spin, SPIN_STEP);
    ADD(board->work, work);
    worker->work += work;
    raise_to(&board->longest_stall, longest);
    if (done < count)
        board->stopped = true;
}

/* Moves to fresh pages and writes each once. The old ones stay, never to be used again. */
static void begin_phase(struct worker *worker, uint32_t pages)
{
    uint32_t shared = worker->group->shared;
    worker->own = allocate_pages(pages);
    worker->size = shared + pages;
    memset(worker->expected + shared, 0, pages * sizeof(uint32_t));
    uint64_t then = rdtsc(), longest = 0;
    for (uint32_t page = 0; page < worker->size && then < deadline; page++) {
        write_page(worker, page);
        then = time_step(then, &longest);
    }
    raise_to(&board->longest_stall, longest);
}

static struct worker new_worker(const struct group *group, uint32_t *shared)
{
    uint32_t number = ADD(board->workers, 1) + 1;
    if (number >= WORDS_IN_PAGE)
        fail("there is room for only %zu processes", WORDS_IN_PAGE - 1);
    uint32_t most_pages = group->shared + MAX(group->pages, group->alternate);
    struct worker worker = {.group = group, .number = number, .random = number << 20};
    worker.shared = shared;
    worker.expected = allocate_pages(DIV_ROUND_UP(most_pages, WORDS_IN_PAGE));
    return worker;
}

static bool become_child(void)
{
    int pid = fork();
    if (pid < 0)
        fail("cannot fork: %s", error_text(pid));
    return pid == 0;
}

static void wait_for(uint32_t children)
{
    for (int status = 0; children; children--)
        if (waitpid(-1, &status, 0) < 0 || status)
            fail("a process ended with status %d", status_code(status));
}

static void run_children(const struct worker *parent)
{
    const struct group *group = parent->group;
    for (uint32_t i = 0; i < group->children; i++)
        if (become_child()) {
            struct worker child = new_worker(group, parent->shared);
            begin_phase(&child, group->pages);
            compute(&child, group->writes);
            exit(0);
        }
    wait_for(group->children);
}

/* Samples the kernel's estimate of this process's working set while it goes on working. */
static void sample_estimates(struct worker *worker)
{
    for (int sample = 0; sample < ESTIMATES; sample++) {
        compute(worker, worker->group->writes / ESTIMATES);
        struct process_info info = {0};
        for (int index = 0, self = getpid(); info.pid != self; index++)
            if (syscall(SYS_PROCESS_INFO, index, &info) < 0)
                fail("the kernel does not describe this process");
        raise_to(&board->highest_estimate, info.working_set);
        raise_to(&board->lowest_estimate_inverted, ~(uint64_t)info.working_set);
    }
}

static bool is_time_up(void)
{
    return board->stopped |= rdtsc() >= deadline;
}

/* In a ring of pipes, each burst waits for a byte from the process before, and passes it on. */
static void burst_in_order(struct worker *worker)
{
    char baton = 0;
    if (worker->input >= 0 && read(worker->input, &baton, 1) != 1)
        fail("cannot read from the pipe");
    compute(worker, worker->group->writes);
    if (worker->output >= 0 && write(worker->output, &baton, 1) != 1)
        fail("cannot write to the pipe");
}

static void work(struct worker *worker)
{
    const struct group *group = worker->group;
    for (uint32_t phase = 0; phase < group->phases && !is_time_up(); phase++) {
        begin_phase(worker, phase % 2 && group->alternate ? group->alternate : group->pages);
        burst_in_order(worker);
        for (uint32_t burst = 1; burst < group->bursts && !is_time_up(); burst++) {
            if (group->nap)
                sleep_ns(group->nap * NS_PER_MS);
            run_children(worker);
            burst_in_order(worker);
        }
    }
    if (worker->output >= 0 && board->stopped) /* the next may be waiting */
        write(worker->output, "", 1);
    raise_to(&board->least_work_inverted, ~worker->work);
    if (group->estimate)
        sample_estimates(worker);
}

/* An answer is timed from when the nap should have ended, so waiting to run counts. */
static void interact(struct worker *worker)
{
    uint64_t nap = worker->group->nap * NS_PER_MS;
    begin_phase(worker, worker->group->pages);
    while (!board->finished) {
        uint64_t asked = rdtsc() + nap;
        sleep_ns(nap);
        run_children(worker);
        compute(worker, worker->group->writes);
        uint64_t taken = MAX(rdtsc(), asked) - asked;
        ADD(board->answers, 1);
        ADD(board->answer_time, taken);
        raise_to(&board->slowest_answer, taken);
    }
}

static void *share_pages(uint32_t count)
{
    void *pages =
        mmap(NULL, count * PAGE_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (mmap_error(pages))
        fail("cannot share %u pages: %s", count, error_text(mmap_error(pages)));
    return pages;
}

static void start_group(const struct group *group)
{
    uint32_t *shared = group->shared ? share_pages(group->shared) : NULL;
    int pipes[MOST_PIPED][2];
    for (uint32_t i = 0; group->piped && i < group->count; i++)
        if (pipe(pipes[i]) < 0 || (i < group->piped && write(pipes[i][1], "", 1) != 1))
            fail("cannot make a pipe");
    for (uint32_t i = 0; i < group->count; i++)
        if (become_child()) {
            if (group->arrival || group->stagger)
                sleep_ns((group->arrival + i * group->stagger) * NS_PER_MS);
            struct worker worker = new_worker(group, shared);
            worker.input = group->piped ? pipes[i][0] : -1;
            worker.output = group->piped ? pipes[(i + 1) % group->count][1] : -1;
            (group->interactive ? interact : work)(&worker);
            exit(0);
        }
}

static void parse_group(char **argv, struct group *g)
{
    *g = (struct group){.count = 1,
                        .pages = 768,
                        .writes = 100000,
                        .spin = 2000,
                        .hot = 1,
                        .phases = 1,
                        .bursts = 1};
    const struct parameter parameters[] = {
        {"count", &g->count, 1, 500, "processes in the group"},
        {"pages", &g->pages, 2, 500000, "pages that each has to itself"},
        {"writes", &g->writes, 0, 1000000000, "writes in each burst"},
        {"spin", &g->spin, 0, 1000000000, "instructions between two writes"},
        {"order", &g->order, 0, 0, "which page is next", orders},
        {"hot", &g->hot, 1, 500000, "pages that get 9 writes in 10, or 3 in 4 beside a scan"},
        {"shared", &g->shared, 0, 500000, "further pages, which the group shares"},
        {"phases", &g->phases, 1, 1000, "sets of fresh pages, used one after another"},
        {"alternate", &g->alternate, 0, 500000, "if not 0, the pages of every second phase"},
        {"arrival", &g->arrival, 0, 1000000, "ms before the first process starts work"},
        {"stagger", &g->stagger, 0, 1000000, "ms between one's start and the next one's"},
        {"bursts", &g->bursts, 1, 1000000, "bursts in each phase"},
        {"nap", &g->nap, 0, 1000000, "ms of sleep between bursts"},
        {"children", &g->children, 0, 100, "children of one burst each, awaited between bursts"},
        {"piped", &g->piped, 0, MOST_PIPED, "if not 0, bytes that go round a ring of pipes"},
        {"interactive", &g->interactive, 0, 1, "1: time bursts until the other groups finish"},
        {"estimate", &g->estimate, 0, 1, "1: add a burst that samples the working-set estimate"},
        {"limit", &g->limit, 0, 1000000, "if not 0, ms after which every group stops"},
        {NULL},
    };
    parse_arguments(argv, "Runs groups of processes; + separates the groups.", parameters);
    if (g->hot >= g->pages || (g->alternate && g->hot >= g->alternate))
        usage_error("hot must be less than the pages of every phase");
    if (g->piped && g->count > MOST_PIPED)
        usage_error("a ring has room for only %d processes", MOST_PIPED);
}

/* Returns the number of groups. */
static int parse_groups(int argc, char **argv, struct group groups[MOST_GROUPS])
{
    int count = 0;
    for (int before = 0, i = 1; i <= argc; i++) {
        if (i < argc && strcmp(argv[i], "+") != 0)
            continue;
        if (count == MOST_GROUPS)
            usage_error("there is room for only %d groups", MOST_GROUPS);
        argv[i] = NULL;
        parse_group(argv + before, &groups[count++]);
        before = i;
    }
    return count;
}

int main(int argc, char **argv)
{
    struct group groups[MOST_GROUPS];
    int count = parse_groups(argc, argv, groups);
    board = share_pages(1);

    uint64_t start = rdtsc();
    uint32_t batch = 0, interactive = 0;
    for (int i = 0; i < count; i++) {
        *(groups[i].interactive ? &interactive : &batch) += groups[i].count;
        if (groups[i].limit)
            deadline = start + groups[i].limit * NS_PER_MS;
    }
    for (int i = 0; i < count; i++)
        start_group(&groups[i]);
    wait_for(batch);
    uint64_t elapsed = rdtsc() - start;
    board->finished = true;
    wait_for(interactive);

    printf("elapsed=%llu stopped=%u work=%llu least_work=%llu longest_stall=%llu", elapsed,
           board->stopped, board->work, ~board->least_work_inverted, board->longest_stall);
    if (board->answers)
        printf(" answers=%llu mean_answer=%llu slowest_answer=%llu", board->answers,
               board->answer_time / board->answers, board->slowest_answer);
    if (board->lowest_estimate_inverted)
        printf(" lowest_estimate=%llu highest_estimate=%llu", ~board->lowest_estimate_inverted,
               board->highest_estimate);
    printf("\n");
    return 0;
}
