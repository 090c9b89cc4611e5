#include "user/lib/user.h"

int main(int argc, char **argv)
{
    offer_help(argv, "sleep SECONDS\nWaits for that long, such as 2 or 0.05.");
    if (argc != 2)
        usage_error("expected one argument, the time in seconds");
    sleep_ns(seconds_argument("the time", argv[1]));
    return 0;
}
