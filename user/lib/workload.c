/*
 * Word i of a page holds the page's own tag plus i, and its first and last words also count the
 * writes to it. So a page that is someone else's, damaged or out of date fails the next check.
 * The true counts are kept apart, a byte for each page, where they add little to the working set.
 */
#include "user/lib/workload.h"

#include "user/lib/tally.h"

#define MAX_PARAMETERS 20
#define DEFAULT_BURST  200
#define LONG_TURN      100 /* instructions; an emulator is quicker over few turns of a long loop */

struct worker {
    uint32_t tag; /* differs between processes */
    volatile uint32_t (*pages)[PAGE_WORDS];
    uint8_t *write_counts;
};

static uint32_t expected_word(const struct worker *worker, uint32_t page, uint32_t word)
{
    bool counts = word == 0 || word == PAGE_WORDS - 1;
    return worker->tag + page * PAGE_WORDS + word + (counts ? worker->write_counts[page] : 0);
}

static void fill_page(const struct worker *worker, uint32_t page)
{
    uint32_t first = expected_word(worker, page, 0);
    for (uint32_t word = 0; word < PAGE_WORDS; word++)
        worker->pages[page][word] = first + word;
}

static void check_word(const struct worker *worker, uint32_t page, uint32_t word)
{
    uint32_t found = worker->pages[page][word], expected = expected_word(worker, page, word);
    if (found != expected)
        fail("corrupt data at %p, in page %u: found 0x%08x, expected 0x%08x",
             (void *)&worker->pages[page][word], page, found, expected);
}

static void reference(const struct worker *worker, uint32_t page, uint32_t step, bool is_write)
{
    check_word(worker, page, 0);
    check_word(worker, page, step % PAGE_WORDS);
    check_word(worker, page, PAGE_WORDS - 1);
    if (is_write) {
        worker->write_counts[page]++;
        worker->pages[page][0] = expected_word(worker, page, 0);
        worker->pages[page][PAGE_WORDS - 1] = expected_word(worker, page, PAGE_WORDS - 1);
    }
}

static void *allocate_huge_pages(size_t small_pages)
{
    size_t size = ROUND_UP(small_pages * PAGE_SIZE, HUGE_PAGE_SIZE);
    void *pages =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_HUGETLB, -1, 0);
    if (mmap_error(pages))
        fail("cannot map %zu pages of 4 MiB: %s (see the option huge-pages)", size / HUGE_PAGE_SIZE,
             error_text(mmap_error(pages)));
    return pages;
}

void compute(uint32_t count)
{
    SPEND_INSTRUCTIONS(count, LONG_TURN);
    SPEND_INSTRUCTIONS(count % LONG_TURN, 2);
}

/* With a tally, it counts its references there, and repeats them until it is killed. */
static void run_worker(const struct pattern *pattern, uint32_t index, struct tally *tally)
{
    /* Pages and writes have separate streams, so `writes` does not alter the reference string. */
    uint32_t seeds = pattern->seed * MAX_PROCESSES + index;
    uint32_t page_random = random_next(&seeds), write_random = random_next(&seeds);
    struct worker worker = {
        .tag = random_next(&seeds),
        .pages = (pattern->huge ? allocate_huge_pages : allocate_pages)(pattern->pages),
        .write_counts = allocate_pages(DIV_ROUND_UP(pattern->pages, PAGE_SIZE)),
    };
    bool *filled = pattern->lazy ? allocate_pages(DIV_ROUND_UP(pattern->pages, PAGE_SIZE)) : NULL;
    for (uint32_t page = 0; !pattern->lazy && page < pattern->pages; page++)
        fill_page(&worker, page);
    for (uint32_t made = 0; tally || made < pattern->refs; made++) {
        uint32_t step = made % pattern->refs;
        uint32_t page = pattern->next_page(pattern, step, &page_random);
        if (filled && !filled[page]) {
            fill_page(&worker, page);
            filled[page] = true;
        }
        reference(&worker, page, step, random_below(&write_random, 100) < pattern->writes);
        compute(pattern->work);
        if (tally)
            tally->references[index]++;
        if (pattern->nap && (made + 1) % pattern->burst == 0)
            sleep_ns((uint64_t)pattern->nap * NS_PER_US);
    }
}

/* Returns how many it started. */
static uint32_t start_workers(const struct pattern *pattern, struct tally *tally)
{
    for (uint32_t index = 0; index < pattern->procs; index++) {
        int pid = fork();
        if (pid == 0) {
            run_worker(pattern, index, tally);
            exit(0);
        }
        if (pid < 0) {
            warn("cannot start process %u: %s", index + 1, error_text(pid));
            return index;
        }
        if (tally)
            tally->pids[index] = pid;
    }
    return pattern->procs;
}

static void run_to_the_end(const struct pattern *pattern)
{
    uint32_t succeeded = 0;
    start_workers(pattern, NULL);
    for (int status; waitpid(-1, &status, 0) > 0;)
        succeeded += status == 0;
    if (succeeded < pattern->procs)
        fail("%u of %u processes did not finish", pattern->procs - succeeded, pattern->procs);
}

static void run_for_a_time(const struct pattern *pattern)
{
    struct tally *tally = tally_create();
    uint32_t started = start_workers(pattern, tally);
    tally_watch(tally, started, pattern->warmup, pattern->ms);
    uint32_t lasted = tally_stop(tally, started);
    if (lasted < pattern->procs)
        fail("%u of %u processes did not last", pattern->procs - lasted, pattern->procs);
    tally_report(tally, started);
}

static void append(struct parameter *all, const struct parameter *more)
{
    size_t count = 0;
    while (all[count].name)
        count++;
    for (; more && more->name; more++) {
        assert(count < MAX_PARAMETERS);
        all[count++] = *more;
    }
}

void parse_pattern(char **argv, const char *purpose, struct pattern *pattern,
                   const struct parameter *extra)
{
    struct parameter all[MAX_PARAMETERS + 1] = {
        {"pages", &pattern->pages, 1, MAX_PAGES, "pages of each process"},
        {"refs", &pattern->refs, 0, UINT32_MAX, "references by each process"},
        {"work", &pattern->work, 0, UINT32_MAX, "instructions between references"},
        {"writes", &pattern->writes, 0, 100, "percentage of the references that write"},
        {"procs", &pattern->procs, 1, MAX_PROCESSES, "processes"},
        {"seed", &pattern->seed, 0, UINT32_MAX, "for the random choices"},
        {"huge", &pattern->huge, 0, 1, "1 puts the pages inside pages of 4 MiB"},
        {"lazy", &pattern->lazy, 0, 1, "1 fills each page at its first reference"},
    };
    const struct parameter timing[] = {
        {"nap", &pattern->nap, 0, UINT32_MAX, "microseconds of sleep after a burst, as if for I/O"},
        {"burst", &pattern->burst, 1, UINT32_MAX, "references in a burst"},
        {"ms", &pattern->ms, 0, UINT32_MAX, "unless 0: repeat the references, and count this long"},
        {"warmup", &pattern->warmup, 0, UINT32_MAX, "milliseconds before that count begins"},
        {NULL},
    };
    if (!pattern->burst)
        pattern->burst = DEFAULT_BURST;
    append(all, extra);
    append(all, timing);
    parse_arguments(argv, purpose, all);
    if (pattern->ms && !pattern->refs)
        usage_error("ms repeats the references, so refs cannot be 0");
    if (pattern->warmup && !pattern->ms)
        usage_error("warmup needs ms, the time to count after it");
}

void run_pattern(const struct pattern *pattern)
{
    struct cost start = cost_now();
    if (pattern->ms)
        run_for_a_time(pattern);
    else if (pattern->procs > 1)
        run_to_the_end(pattern);
    else
        run_worker(pattern, 0, NULL);
    report_success(&start);
}

uint32_t any_page(const struct pattern *pattern, uint32_t step, uint32_t *random)
{
    return random_below(random, pattern->pages);
}

void report_success(const struct cost *start)
{
    char label[48];
    format(label, sizeof label, "%s: data ok,", program_name);
    cost_report(STDOUT, label, start);
}
