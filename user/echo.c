/* echo [-n] WORD...: prints its arguments, and ends the line unless -n comes first. */
#include "user/lib/user.h"

int main(int argc, char **argv)
{
    bool end_line = argc < 2 || strcmp(argv[1], "-n") != 0;
    for (int i = end_line ? 1 : 2; i < argc; i++)
        printf("%s%s", argv[i], i + 1 < argc ? " " : "");
    if (end_line)
        printf("\n");
    return 0;
}
