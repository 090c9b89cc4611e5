/* glibc asks how much memory there is. Given enough, its qsort keeps equal items in order. */
#include "tests/programs/glibc/check.h"

#include <sys/sysinfo.h>

#define ITEMS 20000
#define KEYS  7

static int by_key(const void *a, const void *b)
{
    return *(const int *)a % KEYS - *(const int *)b % KEYS;
}

int main(void)
{
    struct sysinfo info = {0};
    WORKS(sysinfo(&info));
    HOLDS((uint64_t)info.totalram * info.mem_unit > 16ull * MIB);
    HOLDS(info.freeram <= info.totalram && info.freeswap <= info.totalswap);
    FAILS(syscall(SYS_sysinfo, NULL), EFAULT);

    static int items[ITEMS];
    for (int i = 0; i < ITEMS; i++)
        items[i] = i;
    qsort(items, ITEMS, sizeof items[0], by_key);
    int out_of_order = 0;
    for (int i = 1; i < ITEMS; i++)
        out_of_order += by_key(&items[i - 1], &items[i]) == 0 && items[i - 1] > items[i];
    EQUAL(out_of_order, 0);
    return failures;
}
