/* The smallest thing to step through in GDB: one write to a page that has no frame yet. */
#include "user/lib/user.h"

/* Alone in its page, so that nothing else brings the page in first. */
static _Alignas(PAGE_SIZE) volatile char page[PAGE_SIZE];

static __attribute__((noinline)) void touch(void)
{
    page[0] = 42;
}

int main(int argc, char **argv)
{
    offer_help(argv, "onefault\nWrites to one untouched page, called `page`, for stepping in GDB.");
    touch();
    printf("the page at %p now holds %d\n", (void *)page, page[0]);
    return 0;
}
