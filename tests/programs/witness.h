/* A process that holds a secret while others misbehave, and then says whether it is intact. */
#pragma once

#include "user/lib/user.h"

#define SECRET        0xa7a7a7a7u /* the same at any alignment, and valid in a file's name */
#define WITNESS_PAGES 8

struct witness {
    int pid, line;
};

static inline struct witness start_witness(void)
{
    int ends[2];
    int pid = pipe(ends) == 0 ? fork() : -1;
    if (pid < 0)
        fail("cannot start the witness");
    if (pid > 0) {
        close(ends[0]);
        return (struct witness){pid, ends[1]};
    }
    uint8_t *secret = allocate_pages(WITNESS_PAGES), byte;
    memset(secret, (uint8_t)SECRET, WITNESS_PAGES * PAGE_SIZE);
    read(ends[0], &byte, 1);
    for (uint32_t i = 0; i < WITNESS_PAGES * PAGE_SIZE; i++)
        if (secret[i] != (uint8_t)SECRET)
            fail("the witness's byte at %p changed", &secret[i]);
    exit(0);
}

static inline void hear_witness(struct witness witness)
{
    int status = -1;
    write(witness.line, "?", 1);
    waitpid(witness.pid, &status, 0);
    if (status != 0)
        fail("the witness ended with status %d", status_code(status));
    printf("the witness is unharmed\n");
}
