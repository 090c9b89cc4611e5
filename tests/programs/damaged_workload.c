/* Does to a workload's page what a faulty kernel might, to show that the workload would notice. */
#include "user/lib/inspect.h"
#include "user/lib/workload.h"

enum damage {
    STALE,
    FOREIGN,
    BIT,
};

static uint32_t damage;

/* The workload's pages are the only anonymous region of this size. */
static char *find_pages(uint32_t count)
{
    struct region_info region;
    for (uint32_t index = 0; read_region(getpid(), index, &region); index++)
        if (strcmp(region.name, "[anon]") == 0 && region.end - region.start >= count * PAGE_SIZE)
            return (char *)region.start;
    fail("cannot find the workload's pages");
}

static uint32_t next_page(const struct pattern *pattern, uint32_t step, uint32_t *random)
{
    static char before_write[PAGE_SIZE];
    char *pages = find_pages(pattern->pages);
    if (step == 0)
        memcpy(before_write, pages, PAGE_SIZE);
    else if (step == 1 && damage == BIT)
        pages[PAGE_SIZE / 2] ^= 1;
    else if (step == 1)
        memcpy(pages, damage == STALE ? before_write : pages + PAGE_SIZE, PAGE_SIZE);
    return 0;
}

int main(int argc, char **argv)
{
    const char *const kinds[] = {[STALE] = "stale", [FOREIGN] = "foreign", [BIT] = "bit", NULL};
    parse_arguments(
        argv, "Damages a page.",
        (struct parameter[]){{"kind", &damage, .meaning = "how", .choices = kinds}, {NULL}});
    run_pattern(&(struct pattern){
        .pages = 8, .refs = PAGE_WORDS, .writes = 100, .procs = 1, .next_page = next_page});
    return 0;
}
