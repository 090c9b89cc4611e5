/* What the files of /proc hold. Nothing here sleeps, so each text shows a single moment. */
#pragma once

#include "kernel/process/process.h"
#include "kernel/procfs/text.h"
#include "lib/linux.h"

/* A table of these ends with one that has no name. */
struct proc_file {
    const char *name;
    void (*write)(struct text *text, struct process *process);
};

extern const struct proc_file machine_files[]; /* in /proc. They are given no process */
extern const struct proc_file process_files[]; /* in /proc/PID */

/*
 * The figures that sysinfo(2) and /proc/meminfo share. The total is all the machine's memory, not
 * just the frames: glibc's qsort picks its algorithm by it, and a program should do the same work
 * however few frames it has. What is not a frame, chiefly the ramdisk, counts as buffers.
 */
struct linux_sysinfo procfs_sysinfo(void);
