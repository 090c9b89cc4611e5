/* Makes swap unreadable for one reference, while a witness also has pages there. */
#include "tests/programs/guest_only.h"
#include "tests/programs/witness.h"

static void set_option(const char *option)
{
    char why[MESSAGE_SIZE];
    if (syscall(SYS_OPTION_SET, option, why) != 0)
        fail("%s", why);
}

int main(int argc, char **argv)
{
    uint32_t pages = 4 * stats_of_pagelab().frames;
    struct witness witness = start_witness();
    char *data = allocate_pages(pages);
    sleep_ns(10 * NS_PER_MS);
    memset(data, 1, pages * PAGE_SIZE);

    /* Code comes from the file store, so the first read from swap is for this page of data. */
    int status = 0, reader = fork();
    if (reader == 0) {
        sleep_ns(10 * NS_PER_MS);
        set_option("fail-read=1");
        exit(*(volatile char *)data);
    }
    waitpid(reader, &status, 0);
    set_option("fail-read=0");
    printf("reader: %d\n", status_code(status));
    if (data[0] != 1)
        fail("the page is lost to its other owner too");
    hear_witness(witness);
    return 0;
}
