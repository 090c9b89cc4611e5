/* The part of Linux's i386 ABI that PageLab speaks, shared by the kernel and by user/. */
#pragma once

#include "lib/base.h"

/* A call that fails returns one of these, negated. */
enum linux_error {
    EPERM = 1,
    ENOENT = 2,
    ESRCH = 3,
    EINTR = 4,
    EIO = 5,
    E2BIG = 7,
    ENOEXEC = 8,
    EBADF = 9,
    ECHILD = 10,
    EAGAIN = 11,
    ENOMEM = 12,
    EACCES = 13,
    EFAULT = 14,
    EBUSY = 16,
    EEXIST = 17,
    ENODEV = 19,
    ENOTDIR = 20,
    EISDIR = 21,
    EINVAL = 22,
    EMFILE = 24,
    ENOTTY = 25,
    ETXTBSY = 26,
    EFBIG = 27,
    ENOSPC = 28,
    ESPIPE = 29,
    EPIPE = 32,
    ERANGE = 34,
    EDEADLK = 35,
    ENAMETOOLONG = 36,
    ENOLCK = 37,
    ENOSYS = 38,
    EOVERFLOW = 75,
    EOPNOTSUPP = 95,
    ETIMEDOUT = 110,
};

enum linux_signal {
    SIGINT = 2,
    SIGILL = 4,
    SIGTRAP = 5,
    SIGABRT = 6,
    SIGBUS = 7,
    SIGFPE = 8,
    SIGKILL = 9,
    SIGUSR1 = 10,
    SIGSEGV = 11,
    SIGPIPE = 13,
    SIGALRM = 14,
    SIGTERM = 15,
    SIGCHLD = 17,
    SIGCONT = 18,
    SIGSTOP = 19,
    SIGTTOU = 22,
    SIGURG = 23,
    SIGVTALRM = 26,
    SIGPROF = 27,
    SIGWINCH = 28,
    SIGNAL_LAST = 64,
};

#define SIG_DFL 0
#define SIG_IGN 1

#define SIG_BLOCK   0
#define SIG_UNBLOCK 1
#define SIG_SETMASK 2

#define SA_NOCLDWAIT 0x00000002
#define SA_SIGINFO   0x00000004
#define SA_RESTORER  0x04000000
#define SA_ONSTACK   0x08000000
#define SA_RESTART   0x10000000
#define SA_NODEFER   0x40000000
#define SA_RESETHAND 0x80000000

struct linux_sigaction {
    uint32_t handler, flags, restorer;
    uint64_t blocked; /* while the handler runs */
};

/* Why a signal came. The positive codes mean something else for each signal. */
#define SI_USER     0
#define SI_KERNEL   0x80
#define SI_TKILL    (-6)
#define SEGV_MAPERR 1
#define SEGV_ACCERR 2
#define BUS_ADRERR  2
#define ILL_ILLOPN  2
#define FPE_INTDIV  1
#define FPE_FLTDIV  3
#define FPE_FLTOVF  4
#define FPE_FLTUND  5
#define FPE_FLTRES  6
#define FPE_FLTINV  7
#define FPE_FLTUNK  14
#define TRAP_TRACE  2
#define CLD_EXITED  1
#define CLD_KILLED  2

/* The start of siginfo_t, whose other bytes are zeros. */
#define SIGINFO_SIZE 128
struct linux_siginfo {
    int32_t signal, error, code;
    union {
        uint32_t address;
        int32_t sender;
    };
    int32_t user, status;
};

#define SS_ONSTACK 1
#define SS_DISABLE 2

struct linux_stack {
    uint32_t start, flags, size;
};

#define PROT_NONE  0
#define PROT_READ  1
#define PROT_WRITE 2
#define PROT_EXEC  4

#define MAP_SHARED          0x1
#define MAP_PRIVATE         0x2
#define MAP_SHARED_VALIDATE 0x3
#define MAP_TYPE            0xf
#define MAP_FIXED           0x10
#define MAP_ANONYMOUS       0x20
#define MAP_LOCKED          0x2000
#define MAP_POPULATE        0x8000
#define MAP_HUGETLB         0x40000
#define MAP_FIXED_NOREPLACE 0x100000

#define MS_ASYNC      1
#define MS_INVALIDATE 2
#define MS_SYNC       4
#define MCL_CURRENT   1
#define MCL_FUTURE    2
#define MADV_DONTNEED 4
#define MADV_COLD     20
#define MADV_PAGEOUT  21

#define PRIO_PROCESS 0

#define MREMAP_MAYMOVE 1
#define MREMAP_FIXED   2

#define O_RDONLY    0
#define O_WRONLY    1
#define O_RDWR      2
#define O_ACCMODE   3
#define O_CREAT     0x40
#define O_EXCL      0x80
#define O_TRUNC     0x200
#define O_APPEND    0x400
#define O_NONBLOCK  0x800
#define O_ASYNC     0x2000
#define O_DIRECT    0x4000
#define O_DIRECTORY 0x10000
#define O_CLOEXEC   0x80000
#define O_SYNC      0x101000 /* O_DSYNC is the lower of the two bits */
#define O_PATH      0x200000
#define O_TMPFILE   0x400000

#define F_DUPFD 0

/* Each of the first two comes with a twin, POLLRDNORM or POLLWRNORM, that means the same. */
#define POLL_READABLE 0x041
#define POLL_WRITABLE 0x104
#define POLLERR       0x008
#define POLLHUP       0x010
#define POLLNVAL      0x020

#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

#define S_IFIFO 0010000
#define S_IFCHR 0020000
#define S_IFDIR 0040000
#define S_IFREG 0100000

#define WNOHANG         1
#define RUSAGE_SELF     0
#define RUSAGE_THREAD   1
#define RUSAGE_CHILDREN (-1)

#define ITIMER_REAL    0
#define ITIMER_VIRTUAL 1
#define ITIMER_PROF    2

#define CLOCK_REALTIME           0
#define CLOCK_MONOTONIC          1
#define CLOCK_PROCESS_CPUTIME_ID 2
#define CLOCK_THREAD_CPUTIME_ID  3

struct linux_timespec {
    int32_t seconds, nanoseconds;
};

struct linux_timeval {
    int32_t seconds, microseconds;
};

static inline struct linux_timespec to_timespec(uint64_t ns)
{
    return (struct linux_timespec){(int32_t)(ns / NS_PER_S), (int32_t)(ns % NS_PER_S)};
}

/* The time must not be negative. */
static inline uint64_t from_timespec(struct linux_timespec time)
{
    return (uint32_t)time.seconds * NS_PER_S + (uint32_t)time.nanoseconds;
}

static inline struct linux_timeval to_timeval(uint64_t ns)
{
    return (struct linux_timeval){(int32_t)(ns / NS_PER_S), (int32_t)(ns % NS_PER_S / NS_PER_US)};
}

/* times(2) and /proc count in hundredths of a second. */
static inline uint32_t to_ticks(uint64_t ns)
{
    return (uint32_t)(ns / (10 * NS_PER_MS));
}

struct linux_rusage {
    struct linux_timeval user_time, system_time;
    int32_t max_resident_kib, unused[3];
    int32_t minor_faults, major_faults, also_unused[8];
};

/* Sizes are in units of `unit` bytes. */
struct linux_sysinfo {
    uint32_t uptime, loads[3];
    uint32_t total_memory, free_memory, shared_memory, buffer_memory, total_swap, free_swap;
    uint32_t processes, unused[2];
    uint32_t unit, padding[2];
};

struct __attribute__((packed)) linux_stat64 {
    uint64_t device;
    uint32_t padding, short_inode, mode, links, user, group;
    uint64_t special_device;
    uint32_t more_padding;
    int64_t size;
    uint32_t block_size;
    uint64_t sectors;
    struct linux_timespec accessed, modified, changed;
    uint64_t inode;
};

/* The terminal: ioctl requests, the local modes that PageLab obeys, and two control values. */
#define TCGETS    0x5401
#define TCSETS    0x5402
#define TCSETSF   0x5404 /* this and the one before it would first wait for output to drain */
#define TCGETS2   0x802c542a
#define TCSETS2   0x402c542b
#define TCSETSF2  0x402c542d
#define TIOCSPGRP 0x5410 /* names the process group to which Ctrl-C sends SIGINT */
#define ISIG      0x1
#define ICANON    0x2
#define ECHO      0x8
#define VTIME     5 /* without ICANON and with VMIN 0, read waits this many tenths of a second */
#define VMIN      6

struct linux_termios {
    uint32_t input_modes, output_modes, control_modes, local_modes;
    uint8_t discipline, control[19];
};
