#include "kernel/syscalls/syscall.h"

#include "kernel/process/missing.h"
#include "kernel/process/sched.h"

/* Every argument is one word, and in this ABI a function may be passed more than it takes. */
typedef int handler(uint32_t, uint32_t, uint32_t, uint32_t, uint32_t, uint32_t);
#define CALL(number, function) [number] = (handler *)(void (*)(void))(function)

static handler *const handlers[] = {
    CALL(SYS_EXIT, sys_exit),
    CALL(SYS_FORK, sys_fork),
    CALL(SYS_READ, sys_read),
    CALL(SYS_WRITE, sys_write),
    CALL(SYS_OPEN, sys_open),
    CALL(SYS_CLOSE, sys_close),
    CALL(SYS_WAITPID, sys_waitpid),
    CALL(SYS_CREAT, sys_creat),
    CALL(SYS_UNLINK, sys_unlink),
    CALL(SYS_EXECVE, sys_execve),
    CALL(SYS_TIME, sys_time),
    CALL(SYS_LSEEK, sys_lseek),
    CALL(SYS_GETPID, sys_getpid),
    CALL(SYS_ALARM, sys_alarm),
    CALL(SYS_PAUSE, sys_pause),
    CALL(SYS_ACCESS, sys_access),
    CALL(SYS_KILL, sys_kill),
    CALL(SYS_RENAME, sys_rename),
    CALL(SYS_DUP, sys_dup),
    CALL(SYS_PIPE, sys_pipe),
    CALL(SYS_TIMES, sys_times),
    CALL(SYS_BRK, sys_brk),
    CALL(SYS_IOCTL, sys_ioctl),
    CALL(SYS_SETPGID, sys_setpgid),
    CALL(SYS_DUP2, sys_dup2),
    CALL(SYS_GETPPID, sys_getppid),
    CALL(SYS_GETPGRP, sys_getpgrp),
    CALL(SYS_SETRLIMIT, sys_setrlimit),
    CALL(SYS_GETRUSAGE, sys_getrusage),
    CALL(SYS_GETTIMEOFDAY, sys_gettimeofday),
    CALL(SYS_READLINK, sys_readlink),
    CALL(SYS_MUNMAP, sys_munmap),
    CALL(SYS_TRUNCATE, sys_truncate),
    CALL(SYS_FTRUNCATE, sys_ftruncate),
    CALL(SYS_GETPRIORITY, sys_getpriority),
    CALL(SYS_SETPRIORITY, sys_setpriority),
    CALL(SYS_SETITIMER, sys_setitimer),
    CALL(SYS_GETITIMER, sys_getitimer),
    CALL(SYS_WAIT4, sys_wait4),
    CALL(SYS_SYSINFO, sys_sysinfo),
    CALL(SYS_FSYNC, sys_fsync),
    CALL(SYS_SIGRETURN, sys_sigreturn),
    CALL(SYS_CLONE, sys_clone),
    CALL(SYS_UNAME, sys_uname),
    CALL(SYS_MPROTECT, sys_mprotect),
    CALL(SYS_GETPGID, sys_getpgid),
    CALL(SYS_LLSEEK, sys_llseek),
    CALL(SYS_MSYNC, sys_msync),
    CALL(SYS_READV, sys_readv),
    CALL(SYS_WRITEV, sys_writev),
    CALL(SYS_FDATASYNC, sys_fsync),
    CALL(SYS_MLOCK, sys_mlock),
    CALL(SYS_MUNLOCK, sys_munlock),
    CALL(SYS_MLOCKALL, sys_mlockall),
    CALL(SYS_MUNLOCKALL, sys_munlockall),
    CALL(SYS_SCHED_YIELD, sys_sched_yield),
    CALL(SYS_NANOSLEEP, sys_nanosleep),
    CALL(SYS_MREMAP, sys_mremap),
    CALL(SYS_POLL, sys_poll),
    CALL(SYS_RT_SIGRETURN, sys_rt_sigreturn),
    CALL(SYS_RT_SIGACTION, sys_rt_sigaction),
    CALL(SYS_RT_SIGPROCMASK, sys_rt_sigprocmask),
    CALL(SYS_RT_SIGPENDING, sys_rt_sigpending),
    CALL(SYS_RT_SIGSUSPEND, sys_rt_sigsuspend),
    CALL(SYS_PREAD64, sys_pread64),
    CALL(SYS_PWRITE64, sys_pwrite64),
    CALL(SYS_GETCWD, sys_getcwd),
    CALL(SYS_SIGALTSTACK, sys_sigaltstack),
    CALL(SYS_VFORK, sys_vfork),
    CALL(SYS_UGETRLIMIT, sys_ugetrlimit),
    CALL(SYS_MMAP2, sys_mmap2),
    CALL(SYS_TRUNCATE64, sys_truncate64),
    CALL(SYS_FTRUNCATE64, sys_ftruncate64),
    CALL(SYS_STAT64, sys_stat64),
    CALL(SYS_LSTAT64, sys_stat64),
    CALL(SYS_FSTAT64, sys_fstat64),
    CALL(SYS_GETUID32, sys_getuid),
    CALL(SYS_GETGID32, sys_getuid),
    CALL(SYS_GETEUID32, sys_getuid),
    CALL(SYS_GETEGID32, sys_getuid),
    CALL(SYS_MINCORE, sys_mincore),
    CALL(SYS_MADVISE, sys_madvise),
    CALL(SYS_GETDENTS64, sys_getdents64),
    CALL(SYS_FCNTL64, sys_fcntl64),
    CALL(SYS_GETTID, sys_getpid),
    CALL(SYS_FUTEX, sys_futex),
    CALL(SYS_SET_THREAD_AREA, sys_set_thread_area),
    CALL(SYS_EXIT_GROUP, sys_exit),
    CALL(SYS_REMAP_FILE_PAGES, sys_remap_file_pages),
    CALL(SYS_SET_TID_ADDRESS, sys_getpid),
    CALL(SYS_CLOCK_GETTIME, sys_clock_gettime),
    CALL(SYS_CLOCK_GETRES, sys_clock_getres),
    CALL(SYS_CLOCK_NANOSLEEP, sys_clock_nanosleep),
    CALL(SYS_TGKILL, sys_tgkill),
    CALL(SYS_OPENAT, sys_openat),
    CALL(SYS_FSTATAT64, sys_fstatat64),
    CALL(SYS_UNLINKAT, sys_unlinkat),
    CALL(SYS_READLINKAT, sys_readlinkat),
    CALL(SYS_FACCESSAT, sys_faccessat),
    CALL(SYS_UTIMENSAT, sys_utimensat),
    CALL(SYS_FALLOCATE, sys_fallocate),
    CALL(SYS_GETCPU, sys_getcpu),
    CALL(SYS_DUP3, sys_dup3),
    CALL(SYS_PIPE2, sys_pipe2),
    CALL(SYS_PRLIMIT64, sys_prlimit64),
    CALL(SYS_GETRANDOM, sys_getrandom),
    CALL(SYS_VM_STATS, sys_vm_stats),
    CALL(SYS_PROCESS_INFO, sys_process_info),
    CALL(SYS_REGION_INFO, sys_region_info),
    CALL(SYS_FRAME_INFO, sys_frame_info),
    CALL(SYS_FILE_INFO, sys_file_info),
    CALL(SYS_OPTION_INFO, sys_option_info),
    CALL(SYS_OPTION_SET, sys_option_set),
    CALL(SYS_OPTION_NOTE, sys_option_note),
    CALL(SYS_POWER_OFF, sys_power_off),
    CALL(SYS_REPLAY_POLICY, sys_replay_policy),
    CALL(SYS_REPLAY_START, sys_replay_start),
    CALL(SYS_REPLAY_STEP, sys_replay_step),
    CALL(SYS_REPLAY_VIEW, sys_replay_view),
};

/* The calls that SA_RESTART applies to. Those with a time limit are not among them. */
static bool may_restart(uint32_t number, const uint32_t args[6])
{
    return number == SYS_READ || number == SYS_READV || number == SYS_WRITE ||
           number == SYS_WRITEV || number == SYS_WAITPID || number == SYS_WAIT4 ||
           number == SYS_FCNTL64 || (number == SYS_FUTEX && !args[3]);
}

int syscall_dispatch(uint32_t number, const uint32_t args[6])
{
    if (number >= COUNT_OF(handlers) || !handlers[number])
        return missing_call(number);
    int result = handlers[number](args[0], args[1], args[2], args[3], args[4], args[5]);
    if (result != -EINTR || !may_restart(number, args) || !signal_restarts_call())
        return result;
    trap_repeat_system_call(current_process()->context.trap);
    return (int)number; /* which goes back into eax */
}
