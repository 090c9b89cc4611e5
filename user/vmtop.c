/* A live view of the frames and the processes, with keys to cause thrashing and to cure it. */
#include "user/vmtop/vmtop.h"

#include "user/lib/terminal.h"

#define REFRESH_NS      (500 * NS_PER_MS)
#define KEY_WAIT_TENTHS 1

int main(int argc, char **argv)
{
    offer_help(argv, "vmtop\nShows the frames and the processes, live, on an 80x24 terminal.\n"
                     "'work' is the part of the time in which the load computes.\n\n"
                     "  t     start or stop a load: four jobs at a time, each 80% of memory\n"
                     "  + -   run one more job at a time, or one fewer\n"
                     "  l d   switch load control, or the swap daemon\n"
                     "  p P   the next policy, or the one before\n"
                     "  q     quit, and stop the load");
    if (argc > 1)
        usage_error("expected no arguments");
    view_sample();
    if (!terminal_save())
        fail("needs a terminal, as under 'make qemu'; in a script, use 'vmstat 1'");
    terminal_raw(KEY_WAIT_TENTHS);
    screen_open();

    char notice[MESSAGE_SIZE] = "";
    uint64_t next_sample = 0;
    for (int key; (key = read_key()) != 'q' && key != CONTROL('C');) {
        uint64_t now = clock_ns(CLOCK_MONOTONIC);
        if (key != KEY_NONE)
            control(key, notice);
        else if (now < next_sample)
            continue;
        if (now >= next_sample) {
            next_sample = now + REFRESH_NS;
            load_renew(notice);
            view_sample();
        }
        view_draw(notice);
    }

    load_stop();
    screen_close();
    terminal_restore();
    return 0;
}
