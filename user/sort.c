/* Quicksort pages gently: it scans, and once a part fits in memory, so does all work on it. */
#include "user/lib/workload.h"

/* Hoare's partition. No number before the returned index exceeds any from there on. */
static size_t partition(uint32_t *numbers, size_t count)
{
    uint32_t pivot = numbers[(count - 1) / 2];
    for (size_t low = 0, high = count - 1;; low++, high--) {
        while (numbers[low] < pivot)
            low++;
        while (numbers[high] > pivot)
            high--;
        if (low >= high)
            return high + 1;
        uint32_t held = numbers[low];
        numbers[low] = numbers[high];
        numbers[high] = held;
    }
}

static void quicksort(uint32_t *numbers, size_t count)
{
    while (count > 1) {
        size_t split = partition(numbers, count);
        quicksort(numbers, split);
        numbers += split;
        count -= split;
    }
}

int main(int argc, char **argv)
{
    uint32_t pages = 1200, seed = 1;
    const struct parameter parameters[] = {
        {"pages", &pages, 1, MAX_PAGES, "pages of numbers, 1024 in each"},
        {"seed", &seed, 0, UINT32_MAX, "for the numbers"},
        {NULL},
    };
    parse_arguments(argv, "Sorts random numbers with quicksort and checks the result.", parameters);

    struct cost start = cost_now();
    uint32_t *numbers = allocate_pages(pages);
    size_t count = pages * PAGE_WORDS;
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        numbers[i] = random_next(&seed);
        sum += numbers[i];
    }
    quicksort(numbers, count);
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && numbers[i - 1] > numbers[i])
            fail("corrupt data: number %zu is out of order", i);
        sum -= numbers[i];
    }
    if (sum != 0)
        fail("corrupt data: the sorted numbers are not the ones that went in");
    report_success(&start);
    return 0;
}
