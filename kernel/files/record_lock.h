/* fcntl's locks on ranges of a file's bytes. They bind only the processes that ask for them. */
#pragma once

#include "kernel/files/store.h"

enum lock_type {
    F_RDLCK,
    F_WRLCK,
    F_UNLCK
};

struct record_lock {
    struct list link; /* among its file's */
    enum lock_type type;
    int pid;
    int64_t first, last;
};

/* Another process's lock that is in the way of `wanted`, or NULL. */
const struct record_lock *record_lock_obstacle(struct file *file, const struct record_lock *wanted);
/* Sets or removes a lock, in place of the process's own in that range. Returns 0 or an error. */
int record_lock_set(struct file *file, struct record_lock wanted, bool may_wait);
/* Closing any descriptor of a file ends all the process's locks on it. */
void record_lock_drop_all(struct file *file, int pid);
