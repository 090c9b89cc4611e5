/*
 * Word i of a page holds the page's own tag plus i, and its first and last words also count the
 * writes to it. So a page that is someone else's, damaged or out of date fails the next check.
 * The true counts are kept apart, a byte for each page, where they add little to the working set.
 */
#include "user/lib/workload.h"

#define MAX_PARAMETERS 16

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

static void run_worker(const struct pattern *pattern, uint32_t index)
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
    for (uint32_t step = 0; step < pattern->refs; step++) {
        uint32_t page = pattern->next_page(pattern, step, &page_random);
        if (filled && !filled[page]) {
            fill_page(&worker, page);
            filled[page] = true;
        }
        reference(&worker, page, step, random_below(&write_random, 100) < pattern->writes);
        SPEND_INSTRUCTIONS(pattern->work, 2);
    }
}

static void run_workers(const struct pattern *pattern)
{
    uint32_t succeeded = 0;
    for (uint32_t index = 0; index < pattern->procs; index++) {
        int pid = fork();
        if (pid == 0) {
            run_worker(pattern, index);
            exit(0);
        }
        if (pid < 0) {
            warn("cannot start process %u: %s", index + 1, error_text(pid));
            break;
        }
    }
    for (int status; waitpid(-1, &status, 0) > 0;)
        succeeded += status == 0;
    if (succeeded < pattern->procs)
        fail("%u of %u processes did not finish", pattern->procs - succeeded, pattern->procs);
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
    size_t count = 0;
    while (all[count].name)
        count++;
    for (; extra && extra->name; extra++) {
        assert(count < MAX_PARAMETERS);
        all[count++] = *extra;
    }
    parse_arguments(argv, purpose, all);
}

void run_pattern(const struct pattern *pattern)
{
    struct cost start = cost_now();
    if (pattern->procs == 1)
        run_worker(pattern, 0);
    else
        run_workers(pattern);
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
