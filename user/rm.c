#include "user/lib/user.h"

int main(int argc, char **argv)
{
    offer_help(argv, "rm FILE...\nRemoves files from the store.");
    if (argc == 1)
        usage_error("expected the files to remove");
    int status = 0;
    for (int i = 1; i < argc; i++) {
        int error = unlink(argv[i]);
        if (error) {
            warn("%s: %s", argv[i], error_text(error));
            status = 1;
        }
    }
    return status;
}
