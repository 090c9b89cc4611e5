/* Each kind of illegal reference, to see what the fault handler makes of it. */
#include "user/lib/user.h"

#define KERNEL_ADDRESS 0xc0100000

enum kind {
    NULL_POINTER,
    TEXT,
    KERNEL,
    UNMAPPED,
    READ_ONLY,
    STACK,
};

static const char *const kinds[] = {
    [NULL_POINTER] = "null",
    [TEXT] = "text",
    [KERNEL] = "kernel",
    [UNMAPPED] = "unmapped",
    [READ_ONLY] = "read-only",
    [STACK] = "stack",
    NULL,
};

static void write_to(const char *what, volatile char *address)
{
    printf("writing to %s, at %p\n", what, (void *)address);
    *address = 1; /* NOLINT(clang-analyzer-core.NullDereference): that is the demonstration */
}

/* Takes a little stack for each level. The read after the call keeps it a real recursion. */
static char recurse(uint32_t levels)
{
    volatile char frame[1000];
    frame[0] = 1;
    return (char)((levels ? recurse(levels - 1) : 0) ^ frame[0]);
}

int main(int argc, char **argv)
{
    uint32_t kind = NULL_POINTER;
    const struct parameter parameters[] = {
        {"kind", &kind, .meaning = "where", .choices = kinds},
        {NULL},
    };
    parse_arguments(argv, "Makes an illegal reference, and so is killed.", parameters);

    char *page = allocate_pages(1);
    *page = 1;
    switch (kind) {
    case NULL_POINTER:
        write_to("a null pointer", NULL);
        break;
    case TEXT:
        write_to("its own code", (char *)main);
        break;
    case KERNEL:
        write_to("the kernel", (char *)KERNEL_ADDRESS);
        break;
    case UNMAPPED:
        munmap(page, PAGE_SIZE);
        write_to("a page that it has unmapped", page);
        break;
    case READ_ONLY:
        mprotect(page, PAGE_SIZE, PROT_READ);
        write_to("a page that it has made read-only", page);
        break;
    default:
        printf("recursing until the stack can grow no more\n");
        recurse(UINT32_MAX);
    }
    fail("the reference was allowed");
}
