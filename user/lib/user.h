/* The C library of PageLab's own programs. They also run unchanged on Linux. */
#pragma once

#include "lib/abi.h"
#include "lib/format.h"
#include "lib/linux.h"
#include "lib/panic.h"
#include "lib/random.h"
#include "lib/string.h"
#include "user/lib/arguments.h"
#include "user/lib/measure.h"
#include "user/lib/print.h"
#include "user/lib/system.h"
#include "user/lib/x86.h"

#define EXIT_USAGE 2 /* the status after a bad command line */

/* The last part of argv[0]. */
extern const char *program_name;

int main(int argc, char **argv);

/* Zero-filled pages that no one has touched yet. Ends the program if there is no room. */
void *allocate_pages(size_t count);
/* The same for one page, which children share and do not copy. */
void *allocate_shared_page(void);

/* Becomes the program argv[0], from /bin or else as typed. If that fails it says why and exits. */
_Noreturn void exec_command(char **argv);
